// Moves that hand a route to another type of vehicle, which may belong to another depot.
#pragma once

#include <algorithm>
#include <utility>

#include "search/fleet/proposal.hpp"
#include "support/rng.hpp"

namespace emvrp::search::fleet {

template <class S>
bool may_change_types(const Plan<S>& plan) {
    return plan.instance.has(Feature::several_types) && !plan.is_subpath();
}

// Draws a type that has a spare vehicle, by reservoir sampling. Returns null if there is none.
template <class S>
const VehicleType* random_spare_type(const Plan<S>& plan, Rng& rng) {
    const VehicleType* drawn = nullptr;
    int seen = 0;
    for (const VehicleType& type : plan.instance.types) {
        if (!plan.has_spare(type)) continue;
        ++seen;
        if (seen == 1 || rng.below(seen) == 0) drawn = &type;
    }
    return drawn;
}

// Sees the route's stops as a cycle, and returns the index after which the type's depots add the least length.
template <class S>
int best_rotation(const Plan<S>& plan, int number, const VehicleType& type) {
    const Instance& instance = plan.instance;
    const auto& vehicle = plan[number];
    // A rotation would upset the order of the windows.
    if (type.shares_depots(*vehicle.type) || instance.has(Feature::times)) return 0;
    const int first = vehicle.stop_at(1);
    const int last = vehicle.stop_at(vehicle.stops());
    const auto via_depots = [&](int from, int to) {
        return instance.leg(from, type.end).length + instance.leg(type.start, to).length;
    };
    std::pair best{via_depots(last, first), 0};
    const double closing_leg = instance.distances(last, first);
    for (int index = 1; index < vehicle.stops(); ++index) {
        const Leg& leg = vehicle.cache[index].leg;
        best = std::min(best, {closing_leg + via_depots(leg.from, leg.to) - leg.length, index});
    }
    return best.second;
}

template <class S>
[[gnu::noinline]] Proposal<2> with_type(const Plan<S>& plan, int vehicle, const VehicleType& type) {
    const Position cut{vehicle, best_rotation(plan, vehicle, type)};
    return {vehicle, &type, {tail_of(plan, cut), head_of(cut)}};
}

// Tries a random other type. If that has no spare, the route swaps types with a random route of that type.
template <class S>
bool try_random_type(Plan<S>& plan, int vehicle, double threshold, Rng& rng) {
    const std::vector<VehicleType>& types = plan.instance.types;
    const VehicleType& old_type = *plan[vehicle].type;
    const VehicleType& type = types[(old_type.index + 1 + rng.below(count(types) - 1)) % count(types)];
    if (!plan[vehicle].in_use) return false;
    if (plan.has_spare(type)) return try_move(plan, Move<1, 2>{{with_type(plan, vehicle, type)}}, threshold);
    int partner = -1;
    int seen = 0;
    for (int other = 0; other < plan.vehicles(); ++other) {
        if (plan[other].in_use && plan[other].type == &type && rng.below(++seen) == 0) partner = other;
    }
    if (partner < 0) return false;
    return try_move(plan, Move<2, 2>{{with_type(plan, vehicle, type), with_type(plan, partner, old_type)}}, threshold);
}

// The cached segment was built for the vehicle's present type, so this is only a guess.
template <class S>
bool looks_cheaper_with(const Plan<S>& plan, int number, const VehicleType& type) {
    const auto& vehicle = plan[number];
    if constexpr (S::kOwnLegs) {
        if (type.hills != vehicle.type->hills) {  // What the hills add is in the unit of the present type's fuel.
            S flat = vehicle.segment;
            flat.energy.added = 0;
            flat.energy_needed = HillyBattery::kUntracked;
            const double on_the_flat = flat.energy.cost(*vehicle.type) + plan.penalties.of(vehicle.excess);
            return plan.penalised_cost(type, flat) < on_the_flat;
        }
    }
    return plan.delta_if(vehicle, type, vehicle.segment) < 0;
}

// Tries the spare types with the same depots. try_move() prices the route for the new type.
template <class S>
[[gnu::noinline]] void change_type_if_cheaper(Plan<S>& plan, int number) {
    for (const VehicleType& type : plan.instance.types) {
        const auto& vehicle = plan[number];
        if (!vehicle.in_use || !plan.has_spare(type) || !type.shares_depots(*vehicle.type)) continue;
        if (looks_cheaper_with(plan, number, type)) try_move(plan, Move<1, 2>{{with_type(plan, number, type)}}, 0);
    }
}

}  // namespace emvrp::search::fleet
