// For one vehicle: Held and Karp's tree, with each leg assigned to a band of load. It is weaker than the walk
// bound, but needs a hundredth of the time. docs/bound.md has the argument.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "bound/delivery_view.hpp"
#include "bound/effort.hpp"
#include "model/spanning_tree.hpp"

namespace emvrp::bound {

// Spends about `seconds`. In the view's units; 0 if there was no time.
double band_bound(const DeliveryView& view, double seconds, double target, Effort& effort);

}  // namespace emvrp::bound
