// The search for long tours. It works on one shrunken problem of about a thousand nodes at a time, so a move
// costs the same at any length: the stops of one region, or the order of the tour's large portions.
#pragma once

#include "search/budget.hpp"
#include "search/tour/path_problem.hpp"
#include "support/rng.hpp"

namespace emvrp::search::tour {

void improve_by_regions(const PathProblem& problem, Order& order, const Report& report, Budget& budget, Rng& rng);

}  // namespace emvrp::search::tour
