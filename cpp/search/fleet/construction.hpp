// Plans that need neither a search nor neighbour lists.
#pragma once

#include <vector>

#include "model/instance.hpp"
#include "support/control.hpp"

namespace emvrp::search::fleet {

// A space-filling curve heuristic, after Bartholdi and Platzman (1982), which takes milliseconds at any size. It takes
// the stops along a Hilbert curve, with each district in the order of its windows, and starts a new route wherever a
// rule would be violated. An optional stop that then finds no vehicle is skipped.
Routes curve_plan(const Instance& instance);

// All stops, sorted by the middle of their windows.
Stops window_order(const Instance& instance);

// Removes stops from each infeasible route until it is feasible or empty. The stop that goes is one at which the
// route's prefix turns infeasible. If the time runs out, the rest of the route goes with it.
Routes without_offending_stops(const Instance& instance, Routes routes, Control& control);

// Leaves no more routes of each type than are `available`, and prefers the routes with the most stops. Each of the
// others moves to a spare type that can drive it, or else its stops are appended to `unassigned`.
void fit_to_fleet(const Instance& instance, std::vector<int> available, Routes& routes, Stops& unassigned);

}  // namespace emvrp::search::fleet
