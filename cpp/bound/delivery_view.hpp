// The problem as the stronger bounds see it: deliveries only, on a small matrix, in units of a typical leg.
#pragma once

#include <cstddef>
#include <vector>

#include "bound/quick_bound.hpp"

namespace emvrp::bound {

// Any plan's energy is at least unit x (its cost here + the sum of `extra`).
struct DeliveryView {
    DeliveryView(const Instance& instance, const DepotPaths& paths);

    [[nodiscard]] double leg(int from, int to) const { return legs[static_cast<std::size_t>(from) * size + to]; }

    // From the view's direction to the problem's, or back.
    [[nodiscard]] Route oriented(Route route) const;

    const Instance& instance;
    int size;
    bool single;    // there is one vehicle
    bool backward;  // time runs backward, which turns pickups into deliveries
    double mass_unit = 1;
    double unit = 1;
    double empty_mass = 0;
    std::vector<double> legs;
    std::vector<double> demands;
    std::vector<double> extra;  // for each stop, a bound on carrying what the view leaves out
    std::vector<double> out;    // no path from the depot is shorter
};

}  // namespace emvrp::bound
