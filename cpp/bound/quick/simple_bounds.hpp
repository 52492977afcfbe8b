// Simple combinatorial lower bounds, which take next to no time at any size. They rest on the shortest paths to and
// from the depots, and on each stop's two shortest legs.
#pragma once

#include "bound/quick/depot_paths.hpp"

namespace emvrp::bound {

// The loads of a set of stops, without the stops that may be skipped. They give a lower bound on its routes.
struct RequiredLoad {
    void add(const Instance& instance, int stop) {
        if (instance.skip_cost(stop) < kInfinity) return;
        ++stops;
        deliveries += instance.deliveries[stop];
        pickups += instance.pickups[stop];
    }

    int stops = 0;
    double deliveries = 0;
    double pickups = 0;
};

// For one vehicle type and one depot. The energy is weight * length + the sum of load * distance, so bounds on the two
// terms add up.
//
// The length is at least the longest round trip to a stop, the sum of half of each stop's two shortest legs, and the
// sum of each stop's round trip times the share of a vehicle that it fills. A load travels at least its shortest path.
// It is also carried past the stops that are served before it, which gives a second bound.
struct SimpleBounds {
    double length = 0;
    double load_distance = 0;
};

inline constexpr Support kSimpleBoundsSupport{
    .modelled = {Feature::pickups, Feature::open_routes, Feature::several_vehicles, Feature::matrix,
                 Feature::asymmetry},
    .relaxed = {Feature::capacity, Feature::max_distance, Feature::forbidden_legs}};

SimpleBounds simple_bounds(const Instance& instance, const DepotPaths& paths, Control& control);

// For any problem. A route's cost is divided among its stops, and each stop counts with the least that it could be
// charged by a vehicle type that may serve it, or with its skip cost if that is less.
//
// A stop is charged for its load along its shortest paths, for the share of the vehicle that it fills times the fixed
// cost, and for part of the length. That part is either half of its two shortest legs, or that share of its round trip.
// All stops must use the same rule, so both totals are computed.
struct PerStopBounds {
    double total = 0;
    double optional_stops = 0;  // on what any plan spends on carrying or skipping the optional stops' loads
};

inline constexpr Support kPerStopBoundsSupport{
    .modelled = {Feature::pickups, Feature::open_routes, Feature::several_vehicles, Feature::matrix, Feature::prices,
                 Feature::several_types, Feature::optional_stops},
    .relaxed = kSideConstraints | Features{Feature::capacity, Feature::forbidden_legs, Feature::asymmetry,
                                           Feature::volumes, Feature::several_depots, Feature::profiles}};

PerStopBounds per_stop_bounds(const Instance& instance, const DepotPaths& paths, Control& control);

}  // namespace emvrp::bound
