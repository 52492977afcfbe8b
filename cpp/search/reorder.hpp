// The best order of each route's own stops.
#pragma once

#include <cstdint>
#include <vector>

#include "model/control.hpp"
#include "model/instance.hpp"

namespace emvrp::search {

// A route changes only to one that keeps the rules and costs less. The iterations are shared out by length,
// and if they are infinite, so is the time. Where the best order breaks a rule, `within_rules` goes on to
// search the orders that do not.
std::vector<Route> reorder(const Instance& instance, std::vector<Route> routes, double iterations, bool within_rules,
                           std::uint64_t seed, Control& control);

}  // namespace emvrp::search
