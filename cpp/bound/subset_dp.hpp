// The exact optimum for one vehicle with no limits, by Bellman, Held and Karp's DP over subsets.
#pragma once

#include <optional>

#include "model/control.hpp"
#include "model/instance.hpp"

namespace emvrp::bound {

inline constexpr int kMostSubsetStops = 20;  // 84 MB

// Nothing if the run stops first. No routes if every tour uses a forbidden leg.
std::optional<std::vector<Route>> best_tour(const Instance& instance, Control& control);

}  // namespace emvrp::bound
