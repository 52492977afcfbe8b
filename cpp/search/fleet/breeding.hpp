// A population of plans that swap groups of routes. One annealing run settles early on one way to divide the
// stops; where the work allows many short runs, their best parts together are better.
#pragma once

#include "search/budget.hpp"
#include "search/fleet/annealer.hpp"

namespace emvrp::search::fleet {

// Whether `steps` of annealing are better spent on a population than on this one plan.
bool worth_breeding(const Instance& instance, const PricedRoutes& plan, double steps);

// `start` is feasible, and `leg_energy` is that of a typical short leg.
PricedRoutes breed(const Instance& instance, const PricedRoutes& start, double leg_energy, Annealers& annealers,
                   Budget& budget, Rng& rng);

}  // namespace emvrp::search::fleet
