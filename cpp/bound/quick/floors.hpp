// Bounds that take next to no time at any size. Energy is the vehicle's part plus the load's, so a bound on
// each adds up.
#pragma once

#include "bound/quick/depot_paths.hpp"
#include "model/neighbours.hpp"

namespace emvrp::bound {

inline constexpr Support kFloorsSupport{.modelled = {Feature::pickups, Feature::open_routes, Feature::several_vehicles,
                                                     Feature::matrix, Feature::asymmetry},
                                        .relaxed = {Feature::capacity, Feature::max_distance, Feature::forbidden_legs}};

inline constexpr double kSafeShare = 1 - 1e-9;  // covers the rounding of sums of millions of positive terms

struct Floors {
    double length = 0;  // no plan is shorter
    double load = 0;    // no plan spends less on carrying the deliveries and pickups
};

// What a route drives for this stop at least, such that no leg is counted twice. It needs two neighbours.
double half_legs(const Instance& instance, const Neighbours& nearest, int stop);

Floors floors(const Instance& instance, const DepotPaths& paths, Control& control);

}  // namespace emvrp::bound
