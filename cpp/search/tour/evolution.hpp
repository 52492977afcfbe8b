// The search for tours of up to a few thousand nodes: a population, annealed and then recombined.
#pragma once

#include "search/budget.hpp"
#include "search/tour/path_problem.hpp"
#include "support/rng.hpp"

namespace emvrp::search::tour {

// The problem needs its candidates and has no fixed legs. The result costs no more than any start, of which
// there must be one.
Order evolve(const PathProblem& problem, std::vector<Order> starts, const Report& report, Budget& budget, Rng& rng);

}  // namespace emvrp::search::tour
