#include "model/route.hpp"

namespace emvrp {
namespace {

template <class S>
S whole_route(const Instance& instance, const VehicleType& type, std::span<const int> stops) {
    RouteEnds<S> ends = RouteEnds<S>::of(instance, type);
    for (const int stop : stops) ends.append(instance, type, stop);
    S route = ends.joined(instance, type);
    route.track_charge(instance, type, [&] { return stops; });
    return route;
}

}  // namespace

double route_cost(const Instance& instance, int type, std::span<const int> stops) {
    const VehicleType& vehicle = instance.types[type];
    if (stops.empty()) return 0;
    return with_coarse_segment_for(
        instance, [&]<class S>() { return whole_route<S>(instance, vehicle, stops).feasible_cost(vehicle); });
}

double relaxed_route_cost(const Instance& instance, std::span<const int> stops) {
    return whole_route<PickupRoadSegment>(instance, instance.sole_type(), stops).energy.cost(instance.sole_type());
}

Stops unvisited_stops(const Instance& instance, const Routes& routes) {
    Stops stops = sequence(0, instance.size());
    for (const Route& route : routes) {
        for (const int stop : route.stops) stops[stop] = 0;
    }
    std::erase(stops, 0);
    return stops;
}

double plan_cost(const Instance& instance, const Routes& routes) {
    std::vector<int> used(instance.types.size());
    double total = 0;
    for (const auto& [type, stops] : routes) {
        if (!stops.empty() && ++used[type] > instance.types[type].count) return kInfinity;
        total += route_cost(instance, type, stops);
    }
    for (const int stop : unvisited_stops(instance, routes)) total += instance.skip_cost(stop);
    return total;
}

Routes as_routes(std::span<const Stops> lists) {
    Routes routes;
    for (const Stops& stops : lists) routes.push_back({.type = 0, .stops = stops});
    return routes;
}

bool visits_no_stop_twice(const Instance& instance, const Routes& routes) {
    int visits = count(unvisited_stops(instance, routes));
    for (const Route& route : routes) visits += count(route.stops);
    return visits == instance.stops;
}

}  // namespace emvrp
