// A population of plans that swap groups of routes. One annealing run settles early on one way to divide the
// stops; where the work allows many short runs, their best parts together are better.
#pragma once

#include "search/budget.hpp"
#include "search/fleet_annealer.hpp"

namespace emvrp::search {

// Whether `steps` of annealing are better spent on a population than on this one plan.
bool worth_breeding(const Routes& plan, double steps);

// `start` is feasible, and `leg` is the energy of a typical short leg.
Routes breed(const Instance& instance, const Routes& start, const Penalties& penalties, double leg,
             Annealers& annealers, Budget& budget, Rng& rng);

}  // namespace emvrp::search
