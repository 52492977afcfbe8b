// The cost formula for a type that may have hills. They add to the energy of each leg an amount that is linear in the
// load aboard, and that is paid for at the type's price. Either of its two coefficients can be negative.
#pragma once

#include "model/rules/energy.hpp"

namespace emvrp {

// It hides those members of Energy that the hills change. Without hills, its own sums stay 0.
struct HillyEnergy : Energy<double> {
    using Flat = Energy<double>;

    // What the formula needs to know of a leg.
    struct Step {
        double length;
        LinearInLoad<double> added;
    };
    static Step step(const VehicleType& type, const Leg& leg) {
        return {leg.driven(), type.hills ? type.hills->added(leg.from, leg.to) : LinearInLoad<double>()};
    }

    double added = 0;           // by the hills, if the segment is driven alone
    double added_per_load = 0;  // and for each unit of further load that is aboard all the way

    static HillyEnergy visit(const Instance& instance, int stop) { return {Flat::visit(instance, stop)}; }

    static HillyEnergy join(const HillyEnergy& a, const Step& leg, const HillyEnergy& b) {
        const double to_b = a.added_per_load + leg.added.per_load;
        const double for_loads = b.deliveries * to_b + a.pickups * (leg.added.per_load + b.added_per_load);
        return {Flat::join(a, leg.length, b), a.added + leg.added.empty + b.added + for_loads, to_b + b.added_per_load};
    }

    // NOLINTBEGIN(bugprone-derived-method-shadowing-base-method): a Segment knows its formula at compile time
    [[nodiscard]] double used(const VehicleType& type) const { return Flat::used(type) + added; }
    [[nodiscard]] double variable_cost(const VehicleType& type) const {
        return Flat::variable_cost(type) + type.price * added;
    }
    [[nodiscard]] double cost(const VehicleType& type) const { return variable_cost(type) + type.fixed_cost; }

    [[nodiscard]] double carrying_length(const VehicleType& type) const {
        return type.hills ? length + added_per_load / type.load_factor : length;
    }
    // NOLINTEND(bugprone-derived-method-shadowing-base-method)

    static double of_insertion(const VehicleType& type, const HillyEnergy& head, const Step& there,
                               const HillyEnergy& stop, const Step& onward, const HillyEnergy& tail,
                               const Step& direct) {
        const double on_the_flat =
            Flat::of_insertion(type, head, there.length, stop, onward.length, tail, direct.length);
        if (!type.hills) return on_the_flat;
        const double load = tail.deliveries + head.pickups;
        const double detour = there.added.at(load) + onward.added.at(load) - direct.added.at(load);
        const double own_loads = stop.deliveries * (head.added_per_load + there.added.per_load) +
                                 stop.pickups * (onward.added.per_load + tail.added_per_load);
        return on_the_flat + type.price * (detour + own_loads);
    }
};

}  // namespace emvrp
