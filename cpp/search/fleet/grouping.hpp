// Splits a fleet into groups of nearby routes.
#pragma once

#include <vector>

#include "search/fleet/annealer.hpp"

namespace emvrp::search::fleet {

// Up to `parts` stints with about as many stops each. They share the spare vehicles, and each takes the skipped stops
// near its own. It needs no coordinates.
std::vector<Stint> split_into_groups(const Instance& instance, const Neighbours& neighbours, Stint whole, int parts,
                                     Rng& rng);

}  // namespace emvrp::search::fleet
