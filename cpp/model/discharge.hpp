// Follows the charge of a battery along a route in the hills, leg by leg.
//
// The lowest charge may lie on a pass between two stops, and a full battery cannot take the energy of a descent. Both
// depend on the load of every leg, so no summary of fixed size can hold them. `evaluate` makes the same steps in the
// same order, so that the two agree to the last digit.
#pragma once

#include <algorithm>
#include <span>

#include "model/instance.hpp"

namespace emvrp {

struct Discharge {
    double used = 0;      // the charge at the start, less that now
    double peak = 0;      // the most that `used` has been at any point of the road
    double spilled = 0;   // what the battery could not take because it was full
    int legs = 0;         // driven so far
    int last_spill = -1;  // the index of the last leg on which any energy was spilled

    // The type must track its charge.
    void drive(const VehicleType& type, const Leg& leg, double load) {
        const HillTable::Swing& swing = type.hills->swing(leg.from, leg.to);
        const double on_the_flat = (type.weight + type.load_factor * load) * leg.driven();
        const double energy = on_the_flat + type.hills->added(leg.from, leg.to).at(load);
        const double when_full = -type.headroom;

        // The leg ends as if it had started with so little charge that none was spilled.
        const double start = std::max(used, when_full + swing.gain.at(load));
        const double worst_start = std::max({start, used + swing.rebound.at(load), when_full + swing.excess.at(load)});
        peak = std::max(peak, worst_start + energy);
        spilled += start - used;
        if (start > used) last_spill = legs;
        used = std::max(start + energy, when_full);
        ++legs;
    }

    static Discharge of_route(const Instance& instance, const VehicleType& type, std::span<const int> stops);
};

}  // namespace emvrp
