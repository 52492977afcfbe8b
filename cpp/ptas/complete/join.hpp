// Steps 5 and 6 of Algorithm 2: a cell's entries from every pair of its children's that agree on the line between them.
#pragma once

#include <vector>

#include "ptas/complete/cell_filler.hpp"

namespace emvrp::ptas {

// Returns the recipes that the entries' origins point into. Each is its number of steps, and then those.
std::vector<Step> join_children(const FilledCell& left, const FilledCell& right, CellFiller& filler);

}  // namespace emvrp::ptas
