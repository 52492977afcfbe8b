// Bounds that take next to no time at any size. Energy is the vehicle's part plus the load's, so a bound on
// each adds up.
#pragma once

#include <utility>
#include <vector>

#include "model/control.hpp"
#include "model/instance.hpp"

namespace emvrp::bound {

// No path from the depot to each stop, and none back, is shorter than these. Infinite where there is no path.
struct DepotPaths {
    std::vector<double> out;
    std::vector<double> home;
};

// With less time, or less `effort` in seconds, they are weaker.
DepotPaths depot_paths(const Instance& instance, double effort, Control& control);

struct Floors {
    double length = 0;  // no plan is shorter
    double load = 0;    // no plan spends less on carrying the deliveries and pickups
};

Floors floors(const Instance& instance, const DepotPaths& paths, Control& control);

}  // namespace emvrp::bound
