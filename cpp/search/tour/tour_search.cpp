#include "search/tour/tour_search.hpp"

#include <algorithm>

#include "model/route.hpp"
#include "search/tour/evolution.hpp"
#include "search/tour/regions.hpp"
#include "search/tour/tuning.hpp"

namespace emvrp::search::tour {

Route search_tour(const Instance& instance, const std::vector<Route>& starts, Budget& budget, std::uint64_t seed) {
    const Route& stops = starts.front();
    const double seconds = budget.control().remaining();
    const double copying = instance.distances.has_positions() ? 0 : tuning::kCopySeconds * count(stops) * count(stops);
    if (seconds < copying || !kTourSupport.admits(instance.features)) return stops;
    PathProblem problem = PathProblem::of_route(instance, stops, seconds);
    std::vector<int> node_of(instance.size());
    for (int at = 0; at < count(stops); ++at) node_of[stops[at]] = at + 1;
    std::vector<Order> orders;
    for (const Route& start : starts) {
        Order& order = orders.emplace_back(1, 0);
        for (const int stop : start) order.push_back(node_of[stop]);
        order.push_back(problem.last());
    }
    const auto route_of = [&](const Order& order) {
        Route route;
        route.reserve(stops.size());
        for (int place = 1; place < problem.last(); ++place) route.push_back(stops[order[place] - 1]);
        return route;
    };
    const Report report = [&](const Order& order) { budget.found(route_energy(instance, route_of(order))); };
    Rng rng(seed);
    Order best = std::ranges::min(orders, {}, [&](const Order& order) { return problem.cost(order); });
    if (count(stops) > tuning::kLargestEvolved) {
        improve_by_regions(problem, best, report, budget, rng);
    } else if (count(stops) > 1 && problem.find_candidates(budget.control())) {
        best = evolve(problem, orders, report, budget, rng);
    }
    EMVRP_CHECK(visits_each_stop_once(instance, std::array{route_of(best)}));
    return route_of(best);
}

}  // namespace emvrp::search::tour
