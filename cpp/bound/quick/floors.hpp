// Bounds that take next to no time at any size. Energy is the vehicle's part plus the load's, so a bound on
// each adds up.
#pragma once

#include "bound/quick/depot_paths.hpp"

namespace emvrp::bound {

inline constexpr Support kFloorsSupport{.modelled = {Feature::pickups, Feature::open_routes, Feature::several_vehicles,
                                                     Feature::matrix, Feature::asymmetry},
                                        .relaxed = {Feature::capacity, Feature::max_distance, Feature::forbidden_legs}};

struct Floors {
    double length = 0;  // no plan is shorter
    double load = 0;    // no plan spends less on carrying the deliveries and pickups
};

Floors floors(const Instance& instance, const DepotPaths& paths, Control& control);

}  // namespace emvrp::bound
