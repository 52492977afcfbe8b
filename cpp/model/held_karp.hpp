// Held and Karp's prices: they push a spanning tree toward degree 2 at every stop.
#pragma once

#include <vector>

#include "model/instance.hpp"
#include "support/control.hpp"
#include "support/spanning_tree.hpp"

namespace emvrp {

struct HeldKarp {
    std::vector<double> prices;  // 0 at the depot
    std::vector<Edge> tree;      // of the stops, at those prices; empty if there was no time for one
    double length_bound = 0;     // no plan is shorter: it was priced over all pairs of stops
};

// Of `length_bound`.
inline constexpr Support kTreeSupport{
    .modelled = {Feature::pickups, Feature::open_routes, Feature::several_vehicles, Feature::matrix},
    .relaxed = {Feature::capacity, Feature::max_distance, Feature::forbidden_legs, Feature::asymmetry}};

HeldKarp held_karp(const Instance& instance, int iterations, Control& control);

}  // namespace emvrp
