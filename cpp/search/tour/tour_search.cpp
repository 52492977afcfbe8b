#include "search/tour/tour_search.hpp"

#include <algorithm>
#include <utility>

#include "model/route.hpp"
#include "search/tour/decomposition.hpp"
#include "search/tour/genetic_search.hpp"
#include "search/tour/tuning.hpp"

namespace emvrp::search::tour {

Stops search_tour(const Instance& instance, const std::vector<Stops>& starts, Budget& budget, std::uint64_t seed) {
    const Stops& stops = starts.front();
    const double seconds = budget.control().remaining();
    const double copy_seconds =
        instance.distances.has_positions() ? 0 : tuning::kCopySecondsPerEntry * count(stops) * count(stops);
    if (seconds < copy_seconds || !kTourSupport.admits(instance.features)) return stops;

    PathProblem problem = PathProblem::of_route(instance, stops, seconds);
    std::vector<int> node_of(instance.size());
    for (int i = 0; i < count(stops); ++i) node_of[stops[i]] = i + 1;
    std::vector<Order> orders;
    for (const Stops& start : starts) {
        Order order{0};
        for (const int stop : start) order.push_back(node_of[stop]);
        order.push_back(problem.last());
        orders.push_back(std::move(order));
    }
    const auto stops_of = [&](const Order& order) {
        Stops route;
        route.reserve(stops.size());
        for (int position = 1; position < problem.last(); ++position) route.push_back(stops[order[position] - 1]);
        return route;
    };

    Stops best_feasible;
    double best_feasible_cost = kInfinity;
    const OnImprovement on_improvement = [&](const Order& order) {
        Stops route = stops_of(order);
        if (const double cost = route_cost(instance, route); cost < best_feasible_cost) {
            best_feasible_cost = cost;
            best_feasible = std::move(route);
            budget.report({{0, best_feasible}}, cost);
        }
    };
    Rng rng(seed);
    Order best = std::ranges::min(orders, {}, [&](const Order& order) { return problem.cost(order); });
    if (count(stops) > tuning::kMaxGeneticStops) {
        improve_by_decomposition(problem, best, on_improvement, budget, rng);
    } else if (count(stops) > 1 && problem.find_candidates(/*quick=*/false, budget.control())) {
        best = genetic_search(problem, orders, on_improvement, budget, rng);
    }
    Stops result = stops_of(best);
    EMVRP_CHECK(unvisited_stops(instance, {{0, result}}).empty() && count(result) == instance.stops);
    // The search's own sums can cancel, so it may have preferred an order that the model finds dearer.
    return best_feasible_cost < relaxed_route_cost(instance, result) ? best_feasible : result;
}

}  // namespace emvrp::search::tour
