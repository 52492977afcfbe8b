// The exact optimum under every rule, by trying every route and then every way to share the stops out.
#pragma once

#include <optional>

#include "model/control.hpp"
#include "model/instance.hpp"

namespace emvrp::bound {

inline constexpr int kMostEnumeratedStops = 9;

// Nothing if the run stops first. No routes if there is no feasible plan.
std::optional<std::vector<Route>> best_plan(const Instance& instance, Control& control);

}  // namespace emvrp::bound
