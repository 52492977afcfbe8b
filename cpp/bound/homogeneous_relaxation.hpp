// Relaxes any problem to one with a single vehicle type and a single depot, which HomogeneousBound can take.
//
// Let w and f be the least costs of any type for a unit of distance, and for a unit of load over that distance. The
// relaxed fleet has as many vehicles as the real one. Each weighs w / f and has the largest capacity of any type, and
// its routes are open if any type's are. Each leg is the shortest of any profile, and the one depot has the shortest
// leg from any start and to any end. Optional stops are either kept, or left out. In that case a leg may pass through
// them, so that leaving one out makes no route longer. So any plan becomes a feasible plan of the relaxation, and
//
//     cost >= f * relaxed cost + the fewest routes * the least fixed cost.
//
// Both terms are lowered by more than the rounding error of the conversion.
#pragma once

#include <optional>
#include <vector>

#include "bound/homogeneous_bound.hpp"

namespace emvrp::bound {

// A problem that has only modelled features is homogeneous already.
inline constexpr Support kHomogeneousSupport{
    .modelled = {Feature::capacity, Feature::max_distance, Feature::forbidden_legs, Feature::pickups,
                 Feature::open_routes, Feature::several_vehicles, Feature::matrix, Feature::asymmetry},
    .relaxed = kSideConstraints | Features{Feature::volumes, Feature::prices, Feature::several_types,
                                           Feature::several_depots, Feature::optional_stops, Feature::profiles}};

struct HomogeneousRelaxation {
    // Returns nothing if it would prove nothing, if it would take more than about `seconds`, or if the run stops.
    static std::optional<HomogeneousRelaxation> of(const Instance& original, bool keep_optional, double seconds,
                                                   Control& control);

    // These translate a plan. The relaxed plan lacks the stops that are left out, and the original has the first type.
    [[nodiscard]] std::vector<Stops> to_relaxed(const Routes& plan) const;
    [[nodiscard]] Routes to_original(const std::vector<Stops>& plan) const;

    Instance instance;
    CostConversion conversion;        // It adds nothing for the stops that are left out.
    std::vector<int> original_nodes;  // in ascending order
};

}  // namespace emvrp::bound
