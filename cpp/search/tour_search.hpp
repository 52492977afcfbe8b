// The best order of one vehicle's stops.
#pragma once

#include <cstdint>
#include <vector>

#include "model/instance.hpp"
#include "search/budget.hpp"

namespace emvrp::search {

inline constexpr int kLargestEvolved = 3000;  // longer tours are improved a region at a time

// Every start has the same stops, and the result costs no more than the first. It may still use a forbidden leg.
Route search_tour(const Instance& instance, const std::vector<Route>& starts, Budget& budget, std::uint64_t seed);

}  // namespace emvrp::search
