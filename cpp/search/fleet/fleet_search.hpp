// The best routes for a fleet.
#pragma once

#include <cstdint>
#include <vector>

#include "model/instance.hpp"
#include "search/budget.hpp"

namespace emvrp::search::fleet {

// No routes if no feasible plan was found. `start` may be empty, or break rules.
std::vector<Route> search_fleet(const Instance& instance, const std::vector<Route>& start, Budget& budget,
                                std::uint64_t seed);

}  // namespace emvrp::search::fleet
