#include "search/fleet/construction.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "model/hilbert_curve.hpp"
#include "model/route.hpp"
#include "search/fleet/tuning.hpp"
#include "support/sorting.hpp"

namespace emvrp::search::fleet {
namespace {

// The cheapest type that has a spare vehicle and for which the route is feasible, or -1.
int cheapest_spare_type(const Instance& instance, const std::vector<int>& spares, std::span<const int> stops) {
    std::pair best{kInfinity, -1};
    for (int type = 0; type < count(spares); ++type) {
        if (spares[type] > 0) best = std::min(best, {route_cost(instance, type, stops), type});
    }
    return best.second;
}

// Appends each stop to the nearest of the latest `open_routes` routes that can take it, or else starts a new route.
template <class S>
Routes append_in_order(const Instance& instance, const Stops& order, int open_routes) {
    std::vector<int> spares(instance.types.size());
    for (const VehicleType& type : instance.types) spares[type.index] = type.count;
    Routes routes;
    std::vector<RouteEnds<S>> ends;
    for (const int stop : order) {
        int chosen = -1;
        double shortest = kInfinity;
        for (int route = std::max(0, count(routes) - open_routes); route < count(routes); ++route) {
            const VehicleType& type = instance.types[routes[route].type];
            const double length = S::distances(instance, type)(ends[route].from, stop);
            if (length >= shortest) continue;
            RouteEnds<S> extended = ends[route];
            extended.append(instance, type, stop);
            S whole = extended.joined(instance, type);
            whole.track_charge(instance, type, [&] {
                Stops stops = routes[route].stops;
                stops.push_back(stop);
                return stops;
            });
            if (!whole.keeps_rules(type)) continue;
            chosen = route;
            shortest = length;
        }
        if (chosen < 0) {
            const int spare_type = cheapest_spare_type(instance, spares, std::array{stop});
            if (spare_type < 0 && instance.skip_cost(stop) < kInfinity) continue;
            const int type = std::max(spare_type, 0);  // A required stop gets a route even if that is infeasible.
            --spares[type];
            chosen = count(routes);
            routes.push_back({type, {}});
            ends.push_back(RouteEnds<S>::of(instance, instance.types[type]));
        }
        routes[chosen].stops.push_back(stop);
        ends[chosen].append(instance, instance.types[routes[chosen].type], stop);
    }
    return routes;
}

// Sorts by the middle of each window. An open side counts as the first or the last time that any of these stops has.
void sort_by_windows(const Instance& instance, std::span<int> stops) {
    double first = kInfinity;
    double last = -kInfinity;
    for (const int stop : stops) {
        for (const double time : {instance.timings[stop].window.earliest, instance.timings[stop].window.latest}) {
            if (std::isinf(time)) continue;
            first = std::min(first, time);
            last = std::max(last, time);
        }
    }
    if (first > last) return;
    stable_sort_by(stops, [&](int stop) {
        const Window& window = instance.timings[stop].window;
        return std::max(window.earliest, first) + std::min(window.latest, last);
    });
}

}  // namespace

Routes curve_plan(const Instance& instance) {
    Stops order = hilbert_order(instance);
    if (instance.has(Feature::times)) {
        const int district = instance.vehicles == 1 ? instance.stops : tuning::kDistrictStops;
        for (int begin = 0; begin < instance.stops; begin += district)
            sort_by_windows(instance, std::span(order).subspan(begin, std::min(district, instance.stops - begin)));
    }
    const int open = instance.features.any_of({Feature::times, Feature::several_types}) ? tuning::kOpenRoutes : 1;
    return with_coarse_segment_for(instance, [&]<class S>() { return append_in_order<S>(instance, order, open); });
}

Stops window_order(const Instance& instance) {
    Stops order = hilbert_order(instance);
    sort_by_windows(instance, order);
    return order;
}

Routes without_offending_stops(const Instance& instance, Routes routes, Control& control) {
    for (Route& route : routes) {
        Stops& stops = route.stops;
        const auto is_feasible = [&](int length) {
            return length == 0 || route_cost(instance, route.type, std::span(stops).first(length)) < kInfinity;
        };
        int feasible_length = 0;
        while (!is_feasible(count(stops))) {
            // Bisection ends on a feasible prefix that its next stop makes infeasible.
            for (int infeasible_length = count(stops); feasible_length + 1 < infeasible_length;) {
                const int middle = std::midpoint(feasible_length, infeasible_length);
                (is_feasible(middle) ? feasible_length : infeasible_length) = middle;
            }
            const auto offender = stops.begin() + feasible_length;
            stops.erase(offender, control.stopped() ? stops.end() : offender + 1);
        }
    }
    std::erase_if(routes, [](const Route& route) { return route.stops.empty(); });
    return routes;
}

void fit_to_fleet(const Instance& instance, std::vector<int> available, Routes& routes, Stops& unassigned) {
    std::erase_if(routes, [](const Route& route) { return route.stops.empty(); });
    std::vector<int> spares = available;
    for (const Route& route : routes) --spares[route.type];
    if (std::ranges::min(spares) >= 0) return;

    stable_sort_descending_by(routes, [](const Route& route) { return route.stops.size(); });
    Routes surplus;
    for (Route& route : std::exchange(routes, {})) {
        Routes& destination = available[route.type] > 0 ? routes : surplus;
        --available[route.type];
        destination.push_back(std::move(route));
    }
    for (Route& route : surplus) {
        route.type = cheapest_spare_type(instance, available, route.stops);
        if (route.type < 0) {
            unassigned.insert(unassigned.end(), route.stops.begin(), route.stops.end());
        } else {
            --available[route.type];
            routes.push_back(std::move(route));
        }
    }
}

}  // namespace emvrp::search::fleet
