// Start plans for a fleet.
#pragma once

#include <vector>

#include "model/instance.hpp"
#include "model/neighbours.hpp"

namespace emvrp::search::fleet {

// Clarke and Wright's savings, merging two routes only where that keeps the rules and saves energy.
// There may be more routes than vehicles.
std::vector<Route> savings_plan(const Instance& instance, const Neighbours& neighbours, Control& control);

// Cuts curve_route() wherever a rule would break. It takes milliseconds at any size.
std::vector<Route> curve_plan(const Instance& instance);

}  // namespace emvrp::search::fleet
