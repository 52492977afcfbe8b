// The audit of moves. The checked build compares each move's predicted delta, and all that the plan caches, with a
// recomputation from the stops alone.
#pragma once

#include <cmath>

#include "search/fleet/plan.hpp"

namespace emvrp::search::fleet {

// The size of the terms in a vehicle's cost. The energies of climbs and descents cancel in it.
template <class Vehicle>
double magnitude_of_cost(const Vehicle& vehicle) {
    const VehicleType& type = *vehicle.type;
    double magnitude = std::abs(vehicle.cost);
    for (int index = 0; type.hills && index < count(vehicle.cache); ++index) {
        const LinearInLoad<double>& added =
            type.hills->added(vehicle.cache[index].leg.from, vehicle.cache[index].leg.to);
        magnitude += type.price * (std::abs(added.empty) + std::abs(added.per_load) * type.hills->physics.max_load);
    }
    return magnitude;
}

// The size of the terms in the changed vehicles' old and new costs, which bounds the rounding error of a delta.
template <class S>
double magnitude_of_changes(const Plan<S>& plan) {
    const auto scales = S::scales(plan.instance);
    double magnitude = 0;
    for (int change = 0; change < count(plan.changed()); ++change) {
        for (const auto* vehicle : {&plan.saved(change), &plan[plan.changed()[change]]}) {
            // An excess is itself a difference of sums that are as large as the rule's scale.
            auto sums = vehicle->excess;
            for (int rule = 0; rule < S::kRules; ++rule) {
                if (sums[rule] > 0) sums[rule] += scales[rule];
            }
            // The formula for an insertion may drive the whole load over the leg that it removes.
            const auto& energy = vehicle->segment.energy;
            const double full_load_cost =
                S::Cost::carrying_cost(*vehicle->type, energy.deliveries + energy.pickups) * energy.length;
            magnitude += magnitude_of_cost(*vehicle) + full_load_cost + plan.penalties.of(sums);
        }
    }
    return magnitude;
}

// Checks the changed vehicles, and returns their delta since the last commit.
template <class S>
double recomputed_delta(const Plan<S>& plan) {
    double delta = 0;
    for (int change = 0; change < count(plan.changed()); ++change) {
        const int number = plan.changed()[change];
        const auto& vehicle = plan[number];
        const VehicleType& type = *vehicle.type;
        RouteEnds<S> ends = plan.ends(type);
        for (int index = 1; index <= vehicle.stops(); ++index) {
            const int stop = vehicle.cache[index - 1].leg.to;
            ends.append(plan.instance, type, stop);
            EMVRP_CHECK(plan.position(stop).vehicle == number && plan.position(stop).index == index);
            EMVRP_CHECK(!plan.skipped.contains(stop));
        }
        S route = ends.joined(plan.instance, type);
        route.track_charge(plan.instance, type, [&] { return vehicle.route(); });
        EMVRP_CHECK(vehicle.in_use == (vehicle.stops() > 0 || plan.is_subpath()));
        EMVRP_CHECK(!vehicle.in_use || route.excess(type) == vehicle.excess);
        EMVRP_CHECK(agree(vehicle.in_use ? route.energy.cost(type) : 0, vehicle.cost, magnitude_of_cost(vehicle)));
        const auto& before = plan.saved(change);
        delta += vehicle.in_use ? plan.delta_if(before, type, route) : -plan.penalised_cost(before);
    }
    return delta;
}

// Calls `edit`, which is expected to change the routes' penalised cost by `predicted_delta`.
template <class S, class Edit>
void apply_move(const Plan<S>& plan, [[maybe_unused]] double predicted_delta, const Edit& edit) {
    if constexpr (kChecked) {
        const double delta_before = plan.delta_of_routes();
        const double magnitude_before = magnitude_of_changes(plan);
        edit();
        const double delta = recomputed_delta(plan) - delta_before;
        const double magnitude = magnitude_before + magnitude_of_changes(plan);
        EMVRP_CHECK(!std::isfinite(magnitude) || agree(predicted_delta, delta, magnitude));
    } else {
        edit();
    }
}

}  // namespace emvrp::search::fleet
