// One step of ruin and recreate, after SISR (Christiaens and Vanden Berghe 2020): strings of stops are removed near a
// seed stop, and inserted again one by one.
//
// Our additions serve problems that are richer than the CVRP. A step may also remove a whole route, swap two tails or
// change a type while the stops are out, and retry skipped stops. It ends by giving each changed route its best type
// and direction.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "search/fleet/moves/insertion.hpp"
#include "search/fleet/moves/insertion_order.hpp"
#include "search/fleet/moves/string_removal.hpp"
#include "search/fleet/moves/two_opt.hpp"

namespace emvrp::search::fleet {

template <class S>
class RuinRecreate {
public:
    RuinRecreate(Plan<S>& plan, const Neighbours& neighbours, const InsertionOrder& order)
        : plan_(plan),
          instance_(plan.instance),
          neighbours_(neighbours),
          order_(order),
          by_type_(instance_.types.size()) {}

    // Returns whether the delta is below the threshold. If not, stops may still be out until the plan is rolled back.
    bool try_at(int seed_stop, double mean_route_stops, double threshold, Rng& rng) {
        using namespace tuning;
        ruin(seed_stop, mean_route_stops, threshold, rng);
        if (removed_.empty()) return false;
        order_.sort(removed_, sort_buffer_, rng);

        // An optional stop may pay only together with those that follow it, so it sometimes goes in at a loss.
        const double skip_factor = may_skip() && rng.chance(kOverpayRate) ? 1 + kMaxOverpay * rng.uniform() : 1;
        std::span<const int> unassigned = removed_;
        if (const VehicleType* type = rng.chance(kNewRouteRate) ? random_spare_type(plan_, rng) : nullptr) {
            open_route(plan_, *type, unassigned.back());
            unassigned = unassigned.first(unassigned.size() - 1);
        }
        if (!recreate(unassigned, skip_factor, threshold, rng.chance(kAllRoutesRate), rng)) return false;

        if (may_skip()) {
            for (int i = count(removed_) - 1; i >= 0; --i) skip_if_cheaper(removed_[i]);
        }
        for (int i = 0; i < count(plan_.changed()); ++i) {
            if (may_change_types(plan_)) change_type_if_cheaper(plan_, plan_.changed()[i]);
            reverse_if_cheaper(plan_, plan_.changed()[i]);
        }
        return plan_.delta() < threshold;
    }

    // Inserts or skips one unassigned stop, at whatever cost.
    void insert(int stop, Rng& rng) {
        recreate(std::span(&stop, 1), /*skip_factor=*/1, /*threshold=*/kInfinity, /*all_routes=*/true, rng);
    }

private:
    [[nodiscard]] bool may_skip() const { return instance_.has(Feature::optional_stops) && !plan_.is_subpath(); }

    [[nodiscard]] bool route_removal_may_pay() const {
        constexpr Features features{Feature::several_types, Feature::optional_stops, Feature::times};
        return !plan_.is_subpath() && (instance_.features.any_of(features) || instance_.sole_type().fixed_cost > 0);
    }

    void ruin(int seed_stop, double mean_route_stops, double threshold, Rng& rng) {
        using namespace tuning;
        removed_.clear();
        gaps_.clear();
        const Position seed = plan_.position(seed_stop);
        if (seed.is_routed() && route_removal_may_pay() && rng.chance(kRouteRemovalRate))
            plan_.remove(seed.vehicle, 1, std::min(plan_[seed.vehicle].stops(), kRouteRemovalMaxStops) + 1, removed_);
        remove_strings(plan_, neighbours_, seed_stop, kRuin, mean_route_stops, removed_, gaps_, rng);
        if (instance_.has(Feature::times) && rng.chance(kTailSwapRate))
            swap_tails_at_gaps(threshold - plan_.delta(), rng);
        if (may_change_types(plan_) && !plan_.changed().empty() && rng.chance(kTypeChangeAfterRuinRate))
            try_random_type(plan_, plan_.changed().front(), kInfinity, rng);
        if (may_skip()) retry_skipped_near(seed_stop, 1 + rng.below(kMaxSkippedRetried));
    }

    // With windows, 2-opt* seldom pays by itself, since a few stops near the cuts are in its way. Here they are out.
    void swap_tails_at_gaps(double threshold, Rng& rng) {
        if (gaps_.empty()) return;
        // A second string may have shortened the route since the gap was noted.
        const auto gap = [&](int i) {
            return Position{gaps_[i].vehicle, std::min(gaps_[i].index, plan_[gaps_[i].vehicle].stops())};
        };
        const Position u = gap(0);
        if (!plan_[u.vehicle].in_use) return;
        if (gaps_.size() == 1 || rng.chance(tuning::kTailToNewRouteRate)) {
            try_split_route(plan_, u, threshold, rng);
        } else if (const Position v = gap(1 + rng.below(count(gaps_) - 1)); plan_[v.vehicle].in_use) {
            try_move(plan_, two_opt_star(plan_, u, v), threshold);
        }
    }

    // Adds up to `limit` skipped stops to the removed ones, from among the seed and its neighbours.
    void retry_skipped_near(int seed_stop, int limit) {
        const auto nearest = neighbours_[seed_stop];
        for (int rank = -1; rank < count(nearest) && limit > 0; ++rank) {
            const int stop = rank < 0 ? seed_stop : nearest[rank];
            if (!plan_.skipped.contains(stop)) continue;
            plan_.skipped.toggle(stop);
            removed_.push_back(stop);
            --limit;
        }
    }

    // Inserts the stops in order. An optional stop goes in for up to `skip_factor` times the cost of skipping it.
    // Returns false as soon as a lower bound on the final delta passes the threshold.
    [[gnu::noinline]] bool recreate(std::span<const int> stops, double skip_factor, double threshold, bool all_routes,
                                    Rng& rng) {
        const bool prunes = S::Cost::kMinInsertionSupport.models(instance_.features) && skip_factor == 1 &&
                            (!instance_.has(Feature::several_types) || rng.chance(tuning::kPruneWithTypesRate));
        double remaining_bound = 0;
        for (const int stop : stops) remaining_bound += order_.cost_bound(stop);
        for (const int stop : stops) {
            const double delta_so_far = plan_.delta();
            if (prunes && delta_so_far + remaining_bound > threshold) return false;
            remaining_bound -= order_.cost_bound(stop);
            Insertion<S> insertion(plan_, stop, skip_factor * plan_.cost_of_skipping(stop), by_type_);
            const double delta = insertion.find_best(neighbours_, all_routes, rng);
            // The last stop is always inserted, since a reversal may yet bring the delta below the threshold.
            if (prunes && stop != stops.back() && delta_so_far + delta + remaining_bound > threshold) return false;
            insertion.apply();
        }
        return true;
    }

    void skip_if_cheaper(int stop) {
        const Position position = plan_.position(stop);
        if (!position.is_routed() || plan_.cost_of_skipping(stop) == kInfinity) return;
        const auto& vehicle = plan_[position.vehicle];
        const auto& before = vehicle.cache[position.index - 1];
        const auto& after = vehicle.cache[position.index];
        const RouteEnds<S> rest{before.leg.from, after.leg.to, before.prefix, after.suffix};
        S route = rest.joined(instance_, *vehicle.type);
        route.track_charge(instance_, *vehicle.type, [&] {
            Stops stops = vehicle.route();
            std::erase(stops, stop);
            return stops;
        });
        const double delta =
            vehicle.stops() == 1 ? -plan_.penalised_cost(vehicle) : plan_.delta_if(vehicle, *vehicle.type, route);
        if (!(delta + plan_.cost_of_skipping(stop) < 0)) return;
        std::vector<int> removed;
        apply_move(plan_, delta, [&] { plan_.remove(position.vehicle, position.index, position.index + 1, removed); });
        plan_.skipped.toggle(stop);
    }

    Plan<S>& plan_;
    const Instance& instance_;
    const Neighbours& neighbours_;
    const InsertionOrder& order_;
    std::vector<typename Insertion<S>::TypeData> by_type_;
    std::vector<int> removed_;
    std::vector<Position> gaps_;
    InsertionOrder::SortBuffer sort_buffer_;
};

}  // namespace emvrp::search::fleet
