// Greedy insertion with blinks, the recreate of SISR (Christiaens and Vanden Berghe 2020).
//
// A stop goes to the position with the least delta, except that a few positions are passed over at random, which are
// the blinks. Unlike the paper we try only the positions beside the stop's neighbours, at the depots and on long legs,
// and we accept infeasible positions at their penalty.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "model/neighbours.hpp"
#include "search/fleet/audit.hpp"
#include "support/rng.hpp"

namespace emvrp::search::fleet {

template <class S>
[[gnu::noinline]] void open_route(Plan<S>& plan, const VehicleType& type, int stop) {
    const int vehicle = plan.idle_vehicle();
    S route = plan.ends(type).around(plan.instance, type, stop, S::visit(plan.instance, type, stop), stop);
    route.track_charge(plan.instance, type, [&] { return std::array{stop}; });
    apply_move(plan, plan.penalised_cost(type, route), [&] { plan.replace(vehicle, type, std::array{stop}); });
}

// Handles a stop for which no position was found. Either skipping it is cheaper, or every delta overflowed.
template <class S>
[[gnu::noinline]] void skip_or_insert_anywhere(Plan<S>& plan, int stop) {
    if (plan.cost_of_skipping(stop) < kInfinity) return plan.skipped.toggle(stop);
    for (const VehicleType& type : plan.instance.types) {
        if (plan.has_spare(type)) return open_route(plan, type, stop);
    }
    int vehicle = 0;
    while (!plan[vehicle].in_use) ++vehicle;
    plan.insert({vehicle, 0}, stop);
}

// The search for one stop's position. It is inlined whole, so that its state stays in registers.
template <class S>
class Insertion {
public:
    // The stop's segment and its depot legs, which depend on the type of vehicle.
    struct TypeData {
        S visit;
        Leg from_depot;
        Leg to_depot;
    };

    // Only a delta below `cutoff` counts. `by_type` is a buffer with an entry for each type.
    [[gnu::always_inline]] Insertion(Plan<S>& plan, int stop, double cutoff, std::span<TypeData> by_type)
        : plan_(plan), instance_(plan.instance), by_type_(by_type), stop_(stop), best_delta_(cutoff) {
        for (const VehicleType& type : instance_.types) {
            const RouteEnds<S>& ends = plan_.ends(type);
            by_type_[type.index] = {.visit = S::visit(instance_, type, stop),
                                    .from_depot = S::leg(instance_, type, ends.from, stop),
                                    .to_depot = S::leg(instance_, type, stop, ends.to)};
            try_new_route(type);
        }
    }

    // Returns the best delta. Depot legs and long legs are tried in the ruined routes only, unless `all_routes` is set
    // or a required stop has no position yet.
    [[gnu::always_inline]] double find_best(const Neighbours& neighbours, bool all_routes, Rng& rng) {
        until_blink_ = 1 + rng.below(2 * tuning::kBlinkPeriod);
        try_neighbours(neighbours[stop_]);  // These come first, since their delta prunes most of the routes below.
        const bool all = all_routes || (!best_position_.is_routed() && plan_.cost_of_skipping(stop_) == kInfinity);
        const std::span<const int> ruined = plan_.changed();
        const int routes = all ? plan_.vehicles() : count(ruined);
        for (int i = 0; i < routes; ++i) try_depot_legs_and_long_legs(all ? i : ruined[i]);
        return best_delta_;
    }

    [[gnu::always_inline]] void apply() const {
        if (best_position_.is_routed())
            return apply_move(plan_, best_delta_, [&] { plan_.insert(best_position_, stop_); });
        if (new_route_type_ != nullptr) return open_route(plan_, *new_route_type_, stop_);
        skip_or_insert_anywhere(plan_, stop_);
    }

private:
    using LegCache = typename Plan<S>::LegCache;
    using Vehicle = typename Plan<S>::Vehicle;

    [[gnu::always_inline]] void try_new_route(const VehicleType& type) {
        if (!plan_.has_spare(type)) return;
        const auto& [visit, from_depot, to_depot] = by_type_[type.index];
        const RouteEnds<S>& ends = plan_.ends(type);
        const S prefix = S::join(instance_, type, ends.head, from_depot, visit);
        S route = S::join(instance_, type, prefix, to_depot, ends.tail);
        route.track_charge(instance_, type, [&] { return std::array{stop_}; });
        const double delta = plan_.penalised_cost(type, route);
        if (!(delta < best_delta_)) return;
        best_delta_ = delta;
        new_route_type_ = &type;
    }

    // How much the vehicle's penalty must rise wherever the stop goes, unless the stop repairs a violation. It is the
    // exact rise if no rule depends on the order.
    [[nodiscard, gnu::always_inline]] double unavoidable_penalty(const Vehicle& vehicle, const S& visit) const {
        auto rise = S::min_excess(*vehicle.type, vehicle.segment, visit);
        for (int rule = 0; rule < S::kRules; ++rule) {
            rise[rule] -= vehicle.excess[rule];
            if constexpr (S::kOrderMatters) rise[rule] = fast_max(rise[rule], 0);
        }
        return plan_.penalties.of(rise);
    }

    // The exact delta of a position that the joins have found promising.
    [[nodiscard, gnu::noinline]] double delta_with_charge(const Vehicle& vehicle, Position position, S route) const {
        route.track_charge(instance_, *vehicle.type, [&] {
            Stops stops = vehicle.route();
            stops.insert(stops.begin() + position.index, stop_);
            return stops;
        });
        return plan_.delta_if(vehicle, *vehicle.type, route);
    }

    // Tries the stop after a position, with the new legs `in` and `out`. `penalty` is the unavoidable penalty.
    [[gnu::always_inline]] void try_position(const Vehicle& vehicle, const S& visit, Position position, double penalty,
                                             const Leg& in, const Leg& out) {
        const VehicleType& type = *vehicle.type;
        const LegCache& cut = vehicle.cache[position.index];
        double cost = S::Cost::of_insertion(type, cut.prefix.energy, S::step(type, in), visit.energy,
                                            S::step(type, out), cut.suffix.energy, S::step(type, cut.leg));
        if (S::kOwnLegs && position.index <= vehicle.last_spill) cost -= vehicle.spill_cost;
        if constexpr (S::kOrderMatters) {
            // The two joins are saved if the position would lose even after repairing all of the route's violations.
            const double old_penalty = plan_.penalties.of(vehicle.excess);
            if (cost + penalty - old_penalty >= best_delta_) return;
            const S prefix = S::join(instance_, type, cut.prefix, in, visit);
            const S route = S::join(instance_, type, prefix, out, cut.suffix);
            penalty = plan_.penalties.of(route.excess(type)) - old_penalty;
            if constexpr (S::kOwnLegs) {
                if (cost + penalty < best_delta_ && type.tracks_charge()) {
                    cost = delta_with_charge(vehicle, position, route);
                    penalty = 0;  // That delta includes it.
                }
            }
        }
        if (!(cost + penalty < best_delta_)) return;
        // Only an improving position can be missed, so a countdown over these replaces a draw for every position.
        const bool blinks = --until_blink_ % tuning::kBlinkPeriod == 0;
        if (blinks && best_delta_ < kInfinity) return;
        best_delta_ = cost + penalty;
        best_position_ = position;
    }

    // Tries the stop directly after and directly before each of its nearest neighbours.
    [[gnu::always_inline]] void try_neighbours(std::span<const int> nearest) {
        const bool symmetric = !instance_.has(Feature::asymmetry);
        const int limit =
            instance_.has(Feature::times) ? tuning::kTimedInsertionNeighbours : tuning::kInsertionNeighbours;
        for (const int neighbour : nearest.first(std::min(count(nearest), limit))) {
            const Position position = plan_.position(neighbour);
            if (!position.is_routed()) continue;
            const Vehicle& vehicle = plan_[position.vehicle];
            const S& visit = by_type_[vehicle.type->index].visit;
            const double penalty = unavoidable_penalty(vehicle, visit);
            if (penalty >= best_delta_) continue;
            const LegCache* cache = &vehicle.cache[position.index];
            const Distances& distances = S::distances(instance_, *vehicle.type);
            const Leg in{neighbour, stop_, distances(neighbour, stop_)};
            const Leg out{stop_, neighbour, symmetric ? in.length : distances(stop_, neighbour)};
            const int previous = cache[-1].leg.from;
            try_position(vehicle, visit, position, penalty, in, Leg::along(distances, stop_, cache->leg.to));
            try_position(vehicle, visit, {position.vehicle, position.index - 1}, penalty,
                         {previous, stop_, distances(previous, stop_)}, out);
        }
    }

    [[gnu::always_inline]] void try_depot_legs_and_long_legs(int number) {
        const bool has_bound = S::Cost::kMinInsertionSupport.models(instance_.features);
        const Vehicle& vehicle = plan_[number];
        const auto& [visit, from_depot, to_depot] = by_type_[vehicle.type->index];
        const double penalty = unavoidable_penalty(vehicle, visit);
        const double cost_bound = has_bound ? visit.energy.min_insertion_cost(*vehicle.type, from_depot.length) : 0;
        if (penalty + cost_bound >= best_delta_ || !vehicle.in_use) return;
        const LegCache* cache = vehicle.cache.data();
        const Distances& distances = S::distances(instance_, *vehicle.type);
        try_position(vehicle, visit, {number, 0}, penalty, from_depot, Leg::along(distances, stop_, cache[0].leg.to));
        // The last leg shares the loop with the long legs, which saves one inlined copy of try_position().
        for (int i = 0; i <= vehicle.long_leg_count; ++i) {
            const bool is_last = i == vehicle.long_leg_count;
            const int index = is_last ? vehicle.stops() : vehicle.long_legs[i];
            const Leg& leg = cache[index].leg;
            try_position(vehicle, visit, {number, index}, penalty, {leg.from, stop_, distances(leg.from, stop_)},
                         is_last ? to_depot : Leg::along(distances, stop_, leg.to));
        }
    }

    Plan<S>& plan_;
    const Instance& instance_;
    std::span<TypeData> by_type_;
    int stop_;
    double best_delta_;
    Position best_position_;
    const VehicleType* new_route_type_ = nullptr;  // It counts only if no position was found.
    int until_blink_ = 0;
};

}  // namespace emvrp::search::fleet
