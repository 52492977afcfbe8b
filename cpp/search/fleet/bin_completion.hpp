// Bin packing for fleets that must be nearly full, which moving a few stops at a time seldom achieves.
//
// The stops are the items and the vehicles are the bins. This is a heuristic after Korf's bin completion (2002): it
// repeatedly empties a few random bins, and packs their items and the unpacked ones by a truncated depth-first search.
// It ignores distances.
#pragma once

#include "model/instance.hpp"
#include "search/budget.hpp"
#include "support/rng.hpp"

namespace emvrp::search::fleet {

inline constexpr Support kPackingSupport{
    .modelled = {Feature::capacity, Feature::pickups, Feature::open_routes, Feature::several_vehicles, Feature::matrix,
                 Feature::asymmetry, Feature::volumes, Feature::prices, Feature::several_depots},
    .relaxed = kSideConstraints | kOwnLegFeatures | Features{Feature::forbidden_legs}};

// Whether a route exceeds the first load dimension of the sole type.
bool is_overloaded(const Instance& instance, const Route& route);

// Returns routes that respect the first load dimension and the number of vehicles, or none if the budget ends first.
// `start` must visit every stop. Those of its routes that are full enough are the first bins.
Routes pack_stops(const Instance& instance, const Routes& start, Budget& budget, Rng& rng);

}  // namespace emvrp::search::fleet
