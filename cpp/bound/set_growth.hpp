// The greedy heuristic with which both the Lagrangian bound and branch-cut-and-price find sets for capacity cuts. A set
// starts from one stop, and repeatedly takes in the stop that has the most flow to and from it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <queue>
#include <utility>
#include <vector>

#include "support/basics.hpp"
#include "support/rng.hpp"
#include "support/sorting.hpp"

namespace emvrp::bound {

// Copies share the flows, and grow sets of their own.
class SetGrowth {
public:
    explicit SetGrowth(int size) : flows_(std::make_shared<Flows>(size)), flow_to_set_(size, 0), is_member_(size, 0) {}

    // The direction of the flow does not matter.
    void add_flow(int a, int b, double flow) {
        (*flows_)[a].emplace_back(b, flow);
        (*flows_)[b].emplace_back(a, flow);
    }

    // Empties the set. The next call of grow() adds the seed.
    void restart(int seed) {
        for (const int stop : members_) {
            is_member_[stop] = 0;
            for (const auto& [neighbour, flow] : (*flows_)[stop]) flow_to_set_[neighbour] = 0;
        }
        members_.clear();
        frontier_ = {};
        frontier_.emplace(0, seed);
        inner_flow_ = 0;
        hash_ = 0;
    }

    // Adds one stop. Returns false if no flow joins another stop to the set.
    bool grow() {
        while (!frontier_.empty() && contains(frontier_.top().second)) frontier_.pop();
        if (frontier_.empty()) return false;
        const int stop = frontier_.top().second;
        members_.push_back(stop);
        is_member_[stop] = 1;
        inner_flow_ += flow_to_set_[stop];
        hash_ += mix(stop);
        for (const auto& [neighbour, flow] : (*flows_)[stop]) {
            if (contains(neighbour)) continue;
            flow_to_set_[neighbour] += flow;
            frontier_.emplace(flow_to_set_[neighbour], neighbour);
        }
        return true;
    }

    [[nodiscard]] bool contains(int node) const { return is_member_[node] != 0; }
    [[nodiscard]] const std::vector<int>& members() const { return members_; }  // in the order of joining
    [[nodiscard]] double inner_flow() const { return inner_flow_; }             // between the members
    [[nodiscard]] std::uint64_t hash() const { return hash_; }                  // equal to hash_of(members())

    // The hash does not depend on the order of the stops.
    static std::uint64_t hash_of(const std::vector<int>& stops) {
        std::uint64_t hash = 0;
        for (const int stop : stops) hash += mix(stop);
        return hash;
    }

private:
    using Flows = std::vector<std::vector<std::pair<int, double>>>;  // each stop's neighbours, with their flows

    std::shared_ptr<Flows> flows_;
    std::vector<double> flow_to_set_;
    std::vector<char> is_member_;
    std::vector<int> members_;
    std::priority_queue<std::pair<double, int>> frontier_;  // A stop is pushed again whenever its flow grows.
    double inner_flow_ = 0;
    std::uint64_t hash_ = 0;
};

struct ViolatedSet {
    double violation = 0;  // by how much the set's cut is violated
    std::vector<int> stops;
};

// Selects up to `max_sets` candidates, the most violated first, among `size` nodes. It passes over a set that has more
// than the share `max_overlap` in common with a selected one, since their cuts would do the same work.
inline std::vector<std::vector<int>> distinct_sets(std::vector<ViolatedSet> candidates, int size, int max_sets,
                                                   double max_overlap) {
    stable_sort_descending_by(candidates, &ViolatedSet::violation);
    std::vector<std::vector<int>> selected;
    std::vector<std::vector<int>> selected_with(size);  // the indices of the selected sets that contain each stop
    std::vector<int> hits;                              // a selected set's index, once for each stop in common
    for (ViolatedSet& candidate : candidates) {
        if (count(selected) >= max_sets) break;
        hits.clear();
        for (const int stop : candidate.stops) std::ranges::copy(selected_with[stop], std::back_inserter(hits));
        std::ranges::sort(hits);
        bool is_distinct = true;
        for (auto first = hits.begin(); is_distinct && first != hits.end();) {
            const auto last = std::upper_bound(first, hits.end(), *first);
            const auto in_common = static_cast<double>(last - first);
            is_distinct = in_common <= max_overlap * std::max(count(candidate.stops), count(selected[*first]));
            first = last;
        }
        if (!is_distinct) continue;
        for (const int stop : candidate.stops) selected_with[stop].push_back(count(selected));
        selected.push_back(std::move(candidate.stops));
    }
    return selected;
}

}  // namespace emvrp::bound
