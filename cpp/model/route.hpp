// Whole routes and plans, priced from scratch.
#pragma once

#include <span>
#include <utility>

#include "model/segment.hpp"

namespace emvrp {

template <class S = FullSegment>
S round_trip(const Instance& instance, std::span<const int> stops) {
    S trip = S::visit(instance, 0);
    int last = 0;
    for (const int stop : stops)
        trip = S::join(instance, trip, instance.leg(std::exchange(last, stop), stop), S::visit(instance, stop));
    return S::join(instance, trip, instance.leg(last, 0), S::visit(instance, 0));
}

// Infinite if the route breaks a rule.
inline double route_energy(const Instance& instance, std::span<const int> stops) {
    return round_trip(instance, stops).feasible_energy(instance);
}

inline double plan_energy(const Instance& instance, std::span<const Route> routes) {
    double total = count(routes) > instance.fleet.vehicles ? kInfinity : 0;
    for (const Route& route : routes) total += route_energy(instance, route);
    return total;
}

inline bool visits_each_stop_once(const Instance& instance, std::span<const Route> routes) {
    Route visited;
    for (const Route& route : routes) visited.insert(visited.end(), route.begin(), route.end());
    std::ranges::sort(visited);
    return visited == sequence(1, instance.size());
}

}  // namespace emvrp
