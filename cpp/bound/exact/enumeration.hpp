// The exact optimum under every rule, by trying every route and then every way to share the stops out.
#pragma once

#include <optional>

#include "model/instance.hpp"
#include "support/control.hpp"

namespace emvrp::bound {

inline constexpr int kMostEnumeratedStops = 9;

// A rule belongs here if driving on can never mend it, and each route is priced apart from the others.
inline constexpr Support kEnumerationSupport{
    {Feature::capacity, Feature::max_distance, Feature::forbidden_legs, Feature::pickups, Feature::open_routes,
     Feature::several_vehicles, Feature::matrix, Feature::asymmetry, Feature::volumes, Feature::several_holds,
     Feature::times, Feature::skills, Feature::max_energy, Feature::prices, Feature::several_types,
     Feature::several_depots, Feature::optional_stops}};

// Nothing if the run stops first. No routes if there is no feasible plan, or the best one skips every stop.
std::optional<Trips> best_plan(const Instance& instance, Control& control);

}  // namespace emvrp::bound
