// The search for long tours. It works on one shrunken problem of about a thousand nodes at a time, so a move
// costs the same at any length: the stops of one region, or the order of the tour's large portions.
#pragma once

#include "model/rng.hpp"
#include "search/budget.hpp"
#include "search/path_problem.hpp"

namespace emvrp::search {

void improve_by_regions(const PathProblem& problem, Order& order, Budget& budget, Rng& rng);

}  // namespace emvrp::search
