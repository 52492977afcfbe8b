// The relaxation of a problem with hills for branch-cut-and-price. It still has hills, but no descents.
//
// Its costs are exact, apart from what reweighting.hpp leaves out. Its `distances` are lower bounds for the empty
// vehicle and for the load alike.
#pragma once

#include <optional>

#include "model/reweighting.hpp"

namespace emvrp {

// Returns nothing if the run stops.
std::optional<RelaxedInstance> levelled(const Instance& instance, Control& control);

}  // namespace emvrp
