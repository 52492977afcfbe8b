// The checked build's view of a plan: everything that is cached or predicted, against a recomputation.
#pragma once

#include <cmath>

#include "search/fleet/plan.hpp"

namespace emvrp::search::fleet {

struct Recomputed {
    double change = 0;     // since the last commit
    double magnitude = 0;  // of the costs that it is the difference of
};

template <class S>
Recomputed audit_changes(const Plan<S>& plan) {
    const Instance& instance = plan.instance;
    Recomputed found;
    Route route;
    const auto cost = [&](const typename Plan<S>::Vehicle& vehicle) {
        Plan<S>::copy_route(vehicle, route);
        const S trip = round_trip<S>(instance, route);
        const FullSegment under_every_rule = round_trip(instance, route);
        const double energy = under_every_rule.energy.total(instance);
        EMVRP_CHECK(trip.keeps_rules(instance) == under_every_rule.keeps_rules(instance));
        EMVRP_CHECK(trip.excess(instance) == vehicle.excess && agree(vehicle.energy, energy, energy));
        // An excess is itself a difference, of sums the size of the rule's scale.
        auto sums = S::scales(instance);
        for (int rule = 0; rule < S::kRules; ++rule)
            sums[rule] = vehicle.excess[rule] > 0 ? sums[rule] + vehicle.excess[rule] : 0;
        // An insertion's formula drives the whole load over the leg that it removes.
        found.magnitude +=
            energy + (trip.energy.deliveries + trip.energy.pickups) * trip.energy.length + plan.penalties.of(sums);
        return energy + plan.penalties.of(vehicle.excess);
    };
    for (int at = 0; at < count(plan.changed()); ++at) {
        const int vehicle = plan.changed()[at];
        found.change -= cost(plan.before_change(at));
        found.change += cost(plan[vehicle]);
        for (int place = 1; place <= count(route); ++place)
            EMVRP_CHECK(plan.seat(route[place - 1]).vehicle == vehicle && plan.seat(route[place - 1]).place == place);
    }
    return found;
}

// Every move changes the plan through this, with the change in cost that it expects.
template <class S, class Edit>
void apply_move(const Plan<S>& plan, [[maybe_unused]] double predicted, const Edit& edit) {
    if constexpr (kChecked) {
        const Recomputed before = audit_changes(plan);
        edit();
        const Recomputed after = audit_changes(plan);
        const double magnitude = before.magnitude + after.magnitude;
        EMVRP_CHECK(!std::isfinite(magnitude) || agree(predicted, after.change - before.change, magnitude));
        EMVRP_CHECK(!std::isfinite(magnitude) || agree(plan.change(), after.change, magnitude));
    } else {
        edit();
    }
}

}  // namespace emvrp::search::fleet
