// The search for tours of up to a few thousand nodes: a population, annealed and then recombined.
#pragma once

#include "model/rng.hpp"
#include "search/budget.hpp"
#include "search/path_problem.hpp"

namespace emvrp::search {

// The problem needs its candidates and has no fixed legs. The result costs no more than any start, of which
// there must be one.
Order evolve(const PathProblem& problem, std::vector<Order> starts, Budget& budget, Rng& rng);

}  // namespace emvrp::search
