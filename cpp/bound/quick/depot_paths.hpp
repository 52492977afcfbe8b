// The shortest ways between the depots and each stop, or less.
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

// From the nearest of these depots to each of the nodes 1 to `stops`, or back. As for depot_paths().
std::vector<double> shortest_ways(const Distances& distances, int stops, const std::vector<int>& depots, bool outward,
                                  double seconds, Control& control);

// From any type's start, and to any type's end. With less time, or fewer `seconds` of work, they are weaker.
DepotPaths depot_paths(const Instance& instance, double seconds, Control& control);

}  // namespace emvrp::bound
