// The problem as the stronger bounds see it: deliveries only, on a small matrix, in units of a typical leg.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "bound/quick/depot_paths.hpp"

namespace emvrp::bound {

// Any plan's energy is at least unit x (its cost here + the sum of `extra`).
struct DeliveryView {
    DeliveryView(const Instance& instance, const DepotPaths& paths);

    [[nodiscard]] double leg(int from, int to) const { return legs[static_cast<std::size_t>(from) * size + to]; }

    // Not if the unit is so small that it has lost digits.
    [[nodiscard]] bool is_usable() const { return unit > kUnderflow; }

    // A bound in the view's units as one on the energy, less what the change of units may have rounded.
    [[nodiscard]] double as_energy(double bound) const {
        return unit * (bound - rounding_error(size, std::abs(bound)) - kUnderflow);
    }

    // From the view's direction to the problem's, or back.
    [[nodiscard]] Route oriented(Route route) const;

    const Instance& instance;
    int size;
    bool single;    // there is one vehicle
    bool backward;  // time runs backward, which turns pickups into deliveries
    double mass_unit = 1;
    double unit = 1;
    double empty_mass = 0;
    double capacity = kInfinity;  // no feasible route has more demand
    std::vector<double> legs;
    std::vector<double> demands;
    std::vector<double> extra;  // for each stop, a bound on carrying what the view leaves out
    std::vector<double> out;    // no path from the depot is shorter
};

}  // namespace emvrp::bound
