// The search for a fleet's routes, under every rule.
//
// It starts from the savings plan, and anneals it in rounds along one cooling schedule (annealer.hpp). A round runs
// several independent Markov chains, or splits each chain into subproblems (decomposition.hpp), so that threads have
// work. Three methods step in where annealing is weak: coarsening.hpp for long routes, bin_completion.hpp for full
// vehicles, and genetic_search.hpp for long runs.
#pragma once

#include <cstdint>

#include "model/instance.hpp"
#include "search/budget.hpp"

namespace emvrp::search::fleet {

// Returns the best feasible plan, or else the last plan tried, which may be empty. `start` may be empty or infeasible.
Routes search_fleet(const Instance& instance, const Routes& start, Budget& budget, std::uint64_t seed);

// Takes out of the routes the stops at which they violate a rule, and gives every required stop that then has no route
// its cheapest insertion. The result may still be infeasible, and is empty or lacks stops if the time ran out.
Routes repair(const Instance& instance, const Routes& routes, std::uint64_t seed, Control& control);

// Improves the order within each route. Where the tour search cannot keep a rule, the fleet search takes the route.
Routes reorder(const Instance& instance, Routes routes, double iterations, std::uint64_t seed, Control& control);

}  // namespace emvrp::search::fleet
