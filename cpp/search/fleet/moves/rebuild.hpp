// Ruin and recreate: removes strings near a stop, and puts their stops back one by one.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "search/fleet/moves/insert.hpp"
#include "search/fleet/moves/remove_strings.hpp"
#include "search/fleet/moves/turn.hpp"

namespace emvrp::search::fleet {

template <class S>
class Rebuild {
public:
    Rebuild(Plan<S>& plan, const Neighbours& neighbours) : plan_(plan), neighbours_(neighbours) {}

    // False if the change in cost is not below `allowed`. Stops may then still be out, until the plan is rolled back.
    bool near(int stop, double longest_string, double allowed, Rng& rng) {
        removed_.clear();
        remove_strings(plan_, neighbours_, stop, longest_string, removed_, rng);
        sort_removed(rng);
        if (const int spare = rng.chance(tuning::kNewRouteShare) ? plan_.spare_vehicle() : -1; spare >= 0) {
            Insertion<S>(plan_, removed_.back()).at({spare, 0});
            removed_.pop_back();
        }
        const bool bounded = S::Cost::kLeastAddedSupport.models(plan_.instance.features);
        const auto least_added = [&](int out) {
            return bounded ? plan_.visit(out).energy.least_added(plan_.instance.length(0, out)) : 0;
        };
        double to_come = 0;
        for (const int out : removed_) to_come += least_added(out);
        for (const int out : removed_) {
            if (bounded && plan_.change() + to_come > allowed) return false;
            to_come -= least_added(out);
            insert_cheapest(plan_, neighbours_, out, rng);
        }
        for (int at = 0; at < count(plan_.changed()); ++at) turn_if_cheaper(plan_, plan_.changed()[at]);
        return plan_.change() < allowed;
    }

private:
    void sort_removed(Rng& rng) {
        using namespace tuning;
        const Instance& instance = plan_.instance;
        const int drawn = rng.below(kAtRandom + kHeaviestFirst + kFarthestFirst + kNearestFirst) - kAtRandom;
        rng.shuffle(removed_);
        if (drawn < 0) return;
        const bool descending = drawn < kHeaviestFirst + kFarthestFirst;
        keyed_.clear();
        for (const int stop : removed_) {
            const double key =
                drawn < kHeaviestFirst ? instance.deliveries[stop] + instance.pickups[stop] : instance.length(0, stop);
            auto at = keyed_.emplace(keyed_.end(), descending ? -key : key, stop);
            for (; at != keyed_.begin() && at->first < (at - 1)->first; --at) std::swap(*at, *(at - 1));
        }
        std::ranges::transform(keyed_, removed_.begin(), &std::pair<double, int>::second);
    }

    Plan<S>& plan_;
    const Neighbours& neighbours_;
    std::vector<int> removed_;
    std::vector<std::pair<double, int>> keyed_;
};

}  // namespace emvrp::search::fleet
