#include "search/tour/each_route.hpp"

#include <algorithm>
#include <optional>

#include "model/flattening.hpp"
#include "model/route.hpp"
#include "search/tour/tour_search.hpp"
#include "search/tour/tuning.hpp"
#include "support/sorting.hpp"

namespace emvrp::search::tour {
namespace {

// The instance is that of one route, whose stops are numbered in their present order.
Stops best_order(const Instance& instance, double kicks, double seconds, std::uint64_t seed, Control& control,
                 const Fallback& fallback) {
    using namespace tuning;
    Stops best = sequence(1, instance.size());
    const auto keep_if_better = [&](const Stops& order) {
        constexpr double beyond_rounding = 1 - 1e-13;
        if (order.size() == best.size() && route_cost(instance, order) < route_cost(instance, best) * beyond_rounding)
            best = order;
    };
    const double share = fallback && !kTourSupport.models(instance.features) ? 1 - kFallbackShare : 1;
    Budget budget = Budget::for_subproblem(control, share * kicks, share * seconds);
    const std::optional<RelaxedInstance> flat =
        instance.has(Feature::hills) ? flattened(instance, control) : std::nullopt;
    const Stops relaxed = search_tour(flat ? flat->instance : instance, {best}, budget, seed);
    keep_if_better(relaxed);
    if (fallback && (route_cost(instance, relaxed) == kInfinity || !kTourSupport.admits(instance.features))) {
        const double least_cost = instance.has(Feature::descents) ? -kInfinity : 0;
        Budget reserve = Budget::for_subproblem(control, kFallbackShare * kicks + kMinFallbackIterations,
                                                kFallbackShare * seconds, least_cost);
        for (const Route& route : fallback(instance, {Route{0, best}}, reserve, seed)) keep_if_better(route.stops);
    }
    return best;
}

}  // namespace

Routes order_each_route(const Instance& instance, Routes routes, double iterations, std::uint64_t seed,
                        Control& control, const Fallback& fallback) {
    using namespace tuning;
    std::vector<int> longest_first = sequence(0, count(routes));
    stable_sort_descending_by(longest_first, [&](int index) { return routes[index].stops.size(); });
    double total_stops = 0;
    for (const Route& route : routes) total_stops += count(route.stops);
    const double thread_seconds = kRoutesTimeShare * control.remaining() * std::min(control.threads(), count(routes));

    control.for_each(count(routes), [&](int task, int /*thread*/) {
        Route& route = routes[longest_first[task]];
        const double stops = count(route.stops);
        if (stops < 2 || control.stopped()) return;
        const double max_kicks = stops <= kShortRouteStops ? kShortRouteKicksPerPair * stops * stops : kInfinity;
        const double kicks = std::min(iterations * stops / total_stops, max_kicks);
        const double seconds = kicks < kInfinity ? kInfinity : thread_seconds * stops / total_stops;
        Stops best = best_order(instance.single_route(route), kicks, seconds, seed + task, control, fallback);
        for (int& stop : best) stop = route.stops[stop - 1];
        route.stops = best;
    });
    return routes;
}

}  // namespace emvrp::search::tour
