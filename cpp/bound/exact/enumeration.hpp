// The exact optimum of a small problem under every rule, by two dynamic programs over sets of stops.
//
// The first finds each type's cheapest feasible route through each set, by backward labelling with dominance. The
// second solves the set partitioning problem over those routes, adding one vehicle at a time in O(3^stops). Both are
// valid for the features that partial routes model, and charge_labelling.hpp adds a battery in the hills.
#pragma once

#include <optional>

#include "bound/partial_routes.hpp"
#include "support/control.hpp"

namespace emvrp::bound {

inline constexpr int kMaxEnumeratedStops = 14;
inline constexpr Support kEnumerationSupport{kPartialRouteSupport.modelled | kOwnLegFeatures};

// Returns nothing if the run stops first, or if the labels grow too many. The plan is empty if there is no feasible
// one, or if the best one skips every stop.
std::optional<Routes> best_plan(const Instance& instance, Control& control);

}  // namespace emvrp::bound
