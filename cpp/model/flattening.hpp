// The relaxation of a problem with hills for the methods that know only one length for each leg.
//
// It has neither hills nor profiles, and no limit on distance or energy. Each leg has the greatest length with which,
// on flat ground, no type would cost more for any load than it does in the hills after the reweighting.
#pragma once

#include <optional>

#include "model/reweighting.hpp"

namespace emvrp {

// Returns nothing if the run stops.
std::optional<RelaxedInstance> flattened(const Instance& instance, Control& control);

}  // namespace emvrp
