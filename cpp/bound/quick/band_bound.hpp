// For one vehicle: Held and Karp's tree, with each leg assigned to a band of load. It is weaker than the walk
// bound, but needs a hundredth of the time. docs/bound.md has the argument.
#pragma once

#include <vector>

#include "bound/delivery_view.hpp"
#include "bound/effort.hpp"

namespace emvrp::bound {

inline constexpr Support kBandSupport{
    .modelled = {Feature::forbidden_legs, Feature::open_routes, Feature::matrix},
    .relaxed = {Feature::capacity, Feature::max_distance, Feature::pickups, Feature::asymmetry}};

// A bound on the energy, from about `seconds` of work or until it reaches `target`. 0 if there was no time.
// `tree_prices` are Held and Karp's to start from, if there are any.
double band_bound(const DeliveryView& view, const std::vector<double>& tree_prices, double seconds, double target,
                  Effort& effort);

}  // namespace emvrp::bound
