#include "search/fleet/starts.hpp"

#include <algorithm>
#include <utility>

#include "model/route.hpp"
#include "search/tour/construction.hpp"

namespace emvrp::search::fleet {
namespace {

// The cheapest type that has a spare and keeps the rules on this route, or -1.
int cheapest_spare(const Instance& instance, const std::vector<int>& spares, std::span<const int> stops) {
    std::pair best{kInfinity, -1};
    for (int type = 0; type < count(spares); ++type) {
        if (spares[type] > 0) best = std::min(best, {trip_cost(instance, type, stops), type});
    }
    return best.second;
}

template <class S>
Trips cut_where_needed(const Instance& instance, const Route& order) {
    std::vector<int> spares;
    for (const VehicleType& type : instance.types) spares.push_back(type.count);
    Trips plan;
    RouteEnds<S> ends;
    for (const int stop : order) {
        if (!plan.empty()) {
            const VehicleType& type = instance.types[plan.back().type];
            RouteEnds<S> longer = ends;
            longer.drive_to(instance, type, stop);
            if (longer.joined(instance, type).keeps_rules(type)) {
                ends = longer;
                plan.back().stops.push_back(stop);
                continue;
            }
        }
        const int spare = cheapest_spare(instance, spares, std::array{stop});
        if (spare < 0 && instance.skip_cost(stop) < kInfinity) continue;
        const VehicleType& type = instance.types[std::max(spare, 0)];
        --spares[type.index];
        plan.push_back({type.index, {stop}});
        ends = RouteEnds<S>::of(instance, type);
        ends.drive_to(instance, type, stop);
    }
    return plan;
}

}  // namespace

Trips curve_plan(const Instance& instance) {
    const bool by_windows = instance.vehicles == 1 && instance.has(Feature::times);
    const Route order = by_windows ? window_order(instance) : tour::curve_route(instance);
    return instance.holds.size() > 2 ? cut_where_needed<FullSegment>(instance, order)
                                     : cut_where_needed<DaySegment<1>>(instance, order);
}

Route window_order(const Instance& instance) {
    double first = kInfinity;
    double last = -kInfinity;
    for (const Timing& timing : instance.timings) {
        for (const double time : {timing.window.earliest, timing.window.latest}) {
            if (std::isinf(time)) continue;
            first = std::min(first, time);
            last = std::max(last, time);
        }
    }
    Route order = tour::curve_route(instance);
    if (first > last) return order;
    std::ranges::stable_sort(order, {}, [&](int stop) {
        const Window& window = instance.timings[stop].window;
        return std::max(window.earliest, first) + std::min(window.latest, last);
    });
    return order;
}

void fit_fleet(const Instance& instance, std::vector<int> spares, Trips& trips, std::vector<int>& dissolved) {
    std::erase_if(trips, [](const Trip& trip) { return trip.stops.empty(); });
    std::vector<int> left = spares;
    for (const Trip& trip : trips) --left[trip.type];
    if (std::ranges::min(left) >= 0) return;
    std::ranges::stable_sort(trips, std::greater(), [](const Trip& trip) { return trip.stops.size(); });
    Trips surplus;
    for (Trip& trip : std::exchange(trips, {})) (spares[trip.type]-- > 0 ? trips : surplus).push_back(std::move(trip));
    for (Trip& trip : surplus) {
        trip.type = cheapest_spare(instance, spares, trip.stops);
        if (trip.type < 0) {
            dissolved.insert(dissolved.end(), trip.stops.begin(), trip.stops.end());
        } else {
            --spares[trip.type];
            trips.push_back(std::move(trip));
        }
    }
}

}  // namespace emvrp::search::fleet
