// The shortest ways between the depot and each stop, or less.
#pragma once

#include <vector>

#include "model/instance.hpp"
#include "support/control.hpp"

namespace emvrp::bound {

// Infinite where there is no path.
struct DepotPaths {
    std::vector<double> out;
    std::vector<double> home;
};

// With less time, or fewer `seconds` of work, they are weaker.
DepotPaths depot_paths(const Instance& instance, double seconds, Control& control);

}  // namespace emvrp::bound
