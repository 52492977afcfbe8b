#include "search/reorder.hpp"

#include <algorithm>

#include "model/route_rules.hpp"
#include "search/fleet_search.hpp"
#include "search/tour_search.hpp"

namespace emvrp::search {

std::vector<Route> reorder(const Instance& instance, std::vector<Route> routes, double iterations, bool within_rules,
                           std::uint64_t seed, Control& control) {
    std::vector<int> longest_first = sequence(0, count(routes));
    std::ranges::stable_sort(longest_first, std::greater(), [&](int index) { return routes[index].size(); });
    double stops = 0;
    for (const Route& route : routes) stops += count(route);
    const double seconds = 0.95 * control.remaining() * std::min(control.threads(), count(routes));

    control.for_each(count(routes), [&](int task, int) {
        Route& route = routes[longest_first[task]];
        if (count(route) < 2 || control.stopped()) return;
        Instance own = instance.part(route, 0);
        own.vehicles = 1;
        const double size = count(route);
        const double kicks =
            size <= 12 ? std::min(iterations * size / stops, 4 * size * size) : iterations * size / stops;
        const double slice = kicks < kInfinity ? kInfinity : seconds * size / stops;
        const auto cost = [&](const Route& order) { return feasible_energy(own, round_trip(own, order)); };
        const bool rules_may_bind =
            own.max_distance < kInfinity || (own.capacity < kInfinity && std::ranges::max(own.pickups) > 0);
        const double share = within_rules && rules_may_bind ? 0.5 : 1;

        Route best = sequence(1, own.size());
        const auto keep_if_better = [&](const Route& order) {
            if (cost(order) < cost(best) * (1 - 1e-13)) best = order;
        };
        Budget budget = Budget::for_part(control, share * kicks, share * slice);
        const Route free = search_tour(own, {best}, budget, seed + task);
        keep_if_better(free);
        if (within_rules && cost(free) == kInfinity) {
            Budget rest = Budget::for_part(control, kicks / 2 + 200, slice / 2);
            for (const Route& order : search_fleet(own, {best}, rest, seed + task)) keep_if_better(order);
        }
        for (int& stop : best) stop = route[stop - 1];
        route = best;
    });
    return routes;
}

}  // namespace emvrp::search
