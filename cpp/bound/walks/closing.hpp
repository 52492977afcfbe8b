// Exhaustive searches of what the walk DP's reduced costs cannot rule out.
#pragma once

#include <vector>

#include "bound/effort.hpp"
#include "bound/walks/walk_dp.hpp"

namespace emvrp::bound {

inline constexpr int kLargestClosed = 127;  // stops

// It keeps only the cheapest way to each state, which need not be the shortest.
inline constexpr Support kCloseTourSupport{.modelled = {Feature::capacity, Feature::forbidden_legs, Feature::pickups,
                                                        Feature::open_routes, Feature::matrix, Feature::asymmetry},
                                           .relaxed = {Feature::max_distance}};

inline constexpr Support kCloseFleetSupport{{Feature::capacity, Feature::max_distance, Feature::forbidden_legs,
                                             Feature::pickups, Feature::open_routes, Feature::several_vehicles,
                                             Feature::matrix, Feature::asymmetry}};

struct Relaxation {
    const WalkModel& model;
    const WalkDp& dp;  // filled at these prices
    const Prices& prices;
    double bound;
};

struct Closing {
    bool finished = false;    // then no plan costs less than both the limit and `plan`
    std::vector<Route> plan;  // the cheapest found, in the problem's direction; it may break a relaxed rule
};

// The limit is in the view's units.
Closing close_tour(const Relaxation& relaxation, double limit, Effort& effort);
Closing close_fleet(const Relaxation& relaxation, double limit, Effort& effort);

}  // namespace emvrp::bound
