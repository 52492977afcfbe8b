// Splits a fleet into groups of nearby routes.
#pragma once

#include <span>
#include <vector>

#include "model/instance.hpp"
#include "support/rng.hpp"

namespace emvrp::search::fleet {

// Moves the routes into up to `parts` new groups with about as many stops each. It needs no coordinates.
void group_routes(const Distances& distances, std::span<Route> routes, int parts, Rng& rng,
                  std::vector<std::vector<Route>>& groups);

}  // namespace emvrp::search::fleet
