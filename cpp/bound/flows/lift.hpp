// Turns potentials that balance the flows into the cost of the cheapest way to the end, which closing looks ahead by.
#pragma once

#include "bound/effort.hpp"
#include "bound/flows/proof.hpp"

namespace emvrp::bound {

// The model on finer levels and with every leg. Its potentials are as high as the stops' earnings allow.
// This only steers: the result needs a proof of its own.
FlowModel lifted(const FlowModel& model, const std::vector<double>& earned, int levels, Effort& effort);

// For each level.
double lifting_seconds(const FlowModel& model);

}  // namespace emvrp::bound
