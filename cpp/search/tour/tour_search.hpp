// The best order of one vehicle's stops.
#pragma once

#include <cstdint>
#include <vector>

#include "model/instance.hpp"
#include "search/budget.hpp"

namespace emvrp::search::tour {

inline constexpr Support kTourSupport{
    .modelled = {Feature::forbidden_legs, Feature::pickups, Feature::open_routes, Feature::matrix, Feature::asymmetry,
                 Feature::prices, Feature::several_depots},
    .relaxed = {Feature::capacity, Feature::max_distance, Feature::volumes, Feature::several_holds, Feature::times,
                Feature::skills, Feature::max_energy}};

// Every start has the same stops, and the result costs no more than the first. It may still break a rule.
Route search_tour(const Instance& instance, const std::vector<Route>& starts, Budget& budget, std::uint64_t seed);

}  // namespace emvrp::search::tour
