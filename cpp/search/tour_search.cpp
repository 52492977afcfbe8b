#include "search/tour_search.hpp"

#include <algorithm>

#include "search/evolution.hpp"
#include "search/regions.hpp"

namespace emvrp::search {

Route search_tour(const Instance& instance, const std::vector<Route>& starts, Budget& budget, std::uint64_t seed) {
    const Route& stops = starts.front();
    const double seconds = budget.control().remaining();
    const double copying = instance.distances.has_positions() ? 0 : 1e-8 * count(stops) * count(stops);
    if (seconds < copying) return stops;
    PathProblem problem = PathProblem::of_route(instance, stops, seconds);
    std::vector<int> node_of(instance.size());
    for (int at = 0; at < count(stops); ++at) node_of[stops[at]] = at + 1;
    std::vector<Order> orders;
    for (const Route& start : starts) {
        Order& order = orders.emplace_back(1, 0);
        for (const int stop : start) order.push_back(node_of[stop]);
        order.push_back(problem.last());
    }
    Rng rng(seed);
    Order best = std::ranges::min(orders, {}, [&](const Order& order) { return problem.cost(order); });
    if (count(stops) > kLargestEvolved) {
        improve_by_regions(problem, best, budget, rng);
    } else if (count(stops) > 1 && problem.find_candidates(budget.control())) {
        best = evolve(problem, orders, budget, rng);
    }
    Route route;
    for (int place = 1; place < problem.last(); ++place) route.push_back(stops[best[place] - 1]);
    return route;
}

}  // namespace emvrp::search
