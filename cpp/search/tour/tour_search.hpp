// The best order of one vehicle's stops.
#pragma once

#include <cstdint>
#include <vector>

#include "model/instance.hpp"
#include "search/budget.hpp"

namespace emvrp::search::tour {

inline constexpr Support kTourSupport{
    .modelled = {Feature::forbidden_legs, Feature::pickups, Feature::open_routes, Feature::matrix, Feature::asymmetry},
    .relaxed = {Feature::capacity, Feature::max_distance}};

// Every start has the same stops, and the result costs no more than the first. It may still break a rule.
Route search_tour(const Instance& instance, const std::vector<Route>& starts, Budget& budget, std::uint64_t seed);

}  // namespace emvrp::search::tour
