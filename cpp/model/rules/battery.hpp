// The rule that a route's energy keeps within max_energy. It needs no data beyond the segment's `Energy`.
//
// Energy is a sum of products, which cannot be quantised. So the verdict that counts is that of joining the stops from
// the first to the last, as every plan and `evaluate` do.
#pragma once

#include "model/rules/energy.hpp"

namespace emvrp {

struct Battery {
    static constexpr Feature kFeature = Feature::max_energy;
    static constexpr bool kOrderMatters = true;

    static bool can_bind(const Instance& instance) { return scale(instance) < kInfinity; }
    static double scale(const Instance& instance) {
        return instance.tightest_limit([](const VehicleType& type) { return type.max_energy; });
    }

    // For a method that adds a route's energy in another order, and must not reject a route that fits.
    static void allow_for_rounding(VehicleType& type, int legs) {
        type.max_energy += rounding_error(legs, type.max_energy);
    }

    static Battery visit(const Instance&, const VehicleType&, int) { return {}; }
    static Battery join(const Instance&, const VehicleType&, const Battery&, const Leg&, const Battery&) { return {}; }
    template <class Cost>
    static double excess(const VehicleType& type, const Cost& energy) {
        return fast_max(energy.used(type) - type.max_energy, 0);
    }

    // A part of a route also adds to the energy of the rest: it carries the rest's load over its own length, and the
    // rest carries a prefix's pickups or a suffix's deliveries. Those two resources have no limit of their own.
    template <class Cost, class Add>
    static void resources(const VehicleType& type, const Cost& energy, const Add& add) {
        if (type.max_energy == kInfinity) return;
        add(energy.used(type), energy.used(type), type.max_energy);
        add(energy.carrying_length(type), energy.carrying_length(type), kInfinity);
        add(energy.pickups, energy.deliveries, kInfinity);
    }
};

// In the hills, a route needs more of its battery than its total energy. A join knows only the total, so the excess is
// a lower bound until Segment::track_charge() has followed the whole route.
struct HillyBattery : Battery {
    static constexpr double kUntracked = -1;

    double energy_needed = kUntracked;  // the peak of its Discharge

    static HillyBattery visit(const Instance&, const VehicleType&, int) { return {}; }
    static HillyBattery join(const Instance&, const VehicleType&, const HillyBattery&, const Leg&,
                             const HillyBattery&) {
        return {};
    }
    template <class Cost>
    [[nodiscard]] double excess(const VehicleType& type, const Cost& energy) const {
        if (energy_needed == kUntracked) return Battery::excess(type, energy);
        return fast_max(energy_needed - type.max_energy, 0);
    }
};

}  // namespace emvrp
