#include "search/fleet/savings.hpp"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "model/route.hpp"
#include "search/fleet/tuning.hpp"

namespace emvrp::search::fleet {
namespace {

// The segments of a route's stops in both directions, without the depots.
template <class S>
struct TwoWayRoute {
    int first = 0;
    int last = 0;
    S forward;
    S backward;
    double forward_cost = 0;  // infinite if infeasible
    double backward_cost = 0;

    void price(const Instance& instance, const VehicleType& type) {
        const RouteEnds<S> ends = RouteEnds<S>::of(instance, type);
        forward_cost = ends.around(instance, type, first, forward, last).feasible_cost(type);
        backward_cost = ends.around(instance, type, last, backward, first).feasible_cost(type);
    }
    [[nodiscard]] TwoWayRoute ending_at(int stop) const {
        return last == stop ? *this : TwoWayRoute{last, first, backward, forward, backward_cost, forward_cost};
    }
    [[nodiscard]] double cost() const { return std::min(forward_cost, backward_cost); }
    [[nodiscard]] int cheaper_start() const { return forward_cost <= backward_cost ? first : last; }
};

// The stops next to one stop, in no order. 0 is the depot.
struct Adjacent {
    int first = 0;
    int second = 0;

    [[nodiscard]] bool is_alone() const { return first == 0; }
    [[nodiscard]] bool is_interior() const { return second != 0; }
    [[nodiscard]] int other_than(int stop) const { return stop == first ? second : first; }
    void add(int stop) { (is_alone() ? first : second) = stop; }
};

// For each stop, the type whose direct route there costs least, divided by the average stops that the type can carry.
std::vector<int> best_types(const Instance& instance, Control& control) {
    std::vector<int> type_of(instance.size());
    if (!instance.has(Feature::several_types)) return type_of;
    std::vector<double> stops_aboard(instance.types.size(), std::min(instance.stops, tuning::kLongRouteStops));
    for (int dimension = 0; dimension < count(instance.load_dimensions); ++dimension) {
        const LoadDimension& loads = instance.load_dimensions[dimension];
        double mean_load = 0;
        for (int stop = 1; stop < instance.size(); ++stop)
            mean_load += std::max(loads.deliveries[stop], loads.pickups[stop]) / instance.stops;
        for (const VehicleType& type : instance.types) {
            const double fitting = type.load_limits[dimension].maximum() / mean_load;
            stops_aboard[type.index] = std::min(stops_aboard[type.index], fitting);
        }
    }
    for (int stop = 1; stop < instance.size(); ++stop) {
        if (stop % kSteps == 0 && control.stopped()) break;
        std::pair best{kInfinity, 0};
        for (int type = 0; type < count(instance.types); ++type)
            best = std::min(best, {route_cost(instance, type, std::array{stop}) / stops_aboard[type], type});
        type_of[stop] = best.second;
    }
    return type_of;
}

// The length saved, as a share of the longest leg so that it fits a float, and the two stops.
using Saving = std::tuple<float, int, int>;

// Returns a heap, since a sort could not be interrupted.
std::vector<Saving> compute_savings(const Instance& instance, const Neighbours& neighbours,
                                    const std::vector<int>& type_of, Control& control) {
    const Distances& distances = instance.distances;
    const int size = instance.size();
    const double scale = distances.longest() > 0 ? distances.longest() : 1;
    std::vector<double> depot_leg(size);
    for (int stop = 1; stop < size; ++stop) {
        const int depot = instance.types[type_of[stop]].start;
        depot_leg[stop] = std::min(distances.shorter_direction(depot, stop), distances.longest());
    }
    int per_stop = tuning::kSavingsPerStop;
    if (size > tuning::kLargeNodes) per_stop = tuning::kSavingsPerStopIfLarge;
    if (size > tuning::kHugeNodes) per_stop = tuning::kSavingsPerStopIfHuge;
    std::vector<Saving> savings;
    for (int stop = 1; stop < size; ++stop) {
        if (stop % kQuickSteps == 0 && control.stopped()) break;
        for (const int other : neighbours[stop].first(std::min(per_stop, count(neighbours[stop])))) {
            if (!instance.is_stop(other) || type_of[other] != type_of[stop]) continue;
            const double saved = depot_leg[stop] + depot_leg[other] - distances.shorter_direction(stop, other);
            if (saved > -kInfinity) savings.emplace_back(saved / scale, stop, other);
        }
    }
    if (control.stopped()) savings.clear();
    std::ranges::make_heap(savings);
    return savings;
}

template <class S>
Routes merge_routes(const Instance& instance, const std::vector<int>& type_of, std::vector<Saving> savings,
                    Control& control) {
    const int size = instance.size();
    std::vector<TwoWayRoute<S>> route_at(size);  // It is up to date only at the two ends of each route.
    std::vector<Adjacent> adjacent(size);
    std::vector<int> routes_of_type(instance.types.size());
    for (int stop = 1; stop < size; ++stop) {
        const VehicleType& type = instance.types[type_of[stop]];
        const S visit = S::visit(instance, type, stop);
        route_at[stop] = {.first = stop, .last = stop, .forward = visit, .backward = visit};
        route_at[stop].price(instance, type);
        ++routes_of_type[type.index];
    }

    for (; !savings.empty(); savings.pop_back()) {
        if (savings.size() % kQuickSteps == 0 && control.stopped()) break;
        std::ranges::pop_heap(savings);
        const auto [saved, u, v] = savings.back();
        if (adjacent[u].is_interior() || adjacent[v].is_interior()) continue;
        const VehicleType& type = instance.types[type_of[u]];
        const TwoWayRoute<S> to_u = route_at[u].ending_at(u);
        const TwoWayRoute<S> to_v = route_at[v].ending_at(v);
        if (to_u.first == v) continue;  // They are the ends of one route.
        TwoWayRoute<S> merged{
            .first = to_u.first,
            .last = to_v.first,
            .forward = S::join(instance, type, to_u.forward, S::leg(instance, type, u, v), to_v.backward),
            .backward = S::join(instance, type, to_v.forward, S::leg(instance, type, v, u), to_u.backward)};
        merged.price(instance, type);
        const bool is_needed = routes_of_type[type.index] > type.count && merged.cost() < kInfinity;
        const bool is_cheaper = merged.cost() < to_u.cost() + to_v.cost();
        if (!is_needed && !is_cheaper) continue;
        adjacent[u].add(v);
        adjacent[v].add(u);
        route_at[merged.first] = route_at[merged.last] = merged;
        --routes_of_type[type.index];
    }

    Routes routes;
    for (int start = 1; start < size; ++start) {
        if (adjacent[start].is_interior() || route_at[start].cheaper_start() != start) continue;
        if (adjacent[start].is_alone() && route_at[start].cost() > instance.skip_cost(start)) continue;
        Stops& stops = routes.emplace_back(Route{type_of[start], {}}).stops;
        for (int previous = 0, stop = start; stop != 0;) {
            stops.push_back(stop);
            previous = std::exchange(stop, adjacent[stop].other_than(previous));
        }
    }
    return routes;
}

}  // namespace

Routes savings_plan(const Instance& instance, const Neighbours& neighbours, Control& control) {
    const std::vector<int> type_of = best_types(instance, control);
    std::vector<Saving> savings = compute_savings(instance, neighbours, type_of, control);
    return with_coarse_segment_for(
        instance, [&]<class S>() { return merge_routes<S>(instance, type_of, std::move(savings), control); });
}

}  // namespace emvrp::search::fleet
