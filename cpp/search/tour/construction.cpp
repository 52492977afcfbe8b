#include "search/tour/construction.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "search/tour/tuning.hpp"

namespace emvrp::search::tour {

Order insertion_order(const PathProblem& problem, Rng& rng, Control& control) {
    Order order{0, problem.last()};
    std::vector<int> waiting = sequence(1, problem.last());
    rng.shuffle(waiting);
    const double worst = 2 * problem.distances.longest() * problem.size() + 1;
    const auto leg = [&](int from, int to) { return std::min(problem.new_leg(from, to), worst); };
    std::vector<double> legs{leg(0, problem.last())};
    // The vehicle is lightened in step with the load, so that early choices see the final proportions.
    double own_mass = problem.mass_after;
    for (const double demand : problem.demands) own_mass += std::min(demand, 0.0);
    double aboard = 0;
    while (!waiting.empty() && (waiting.size() % kSlowSteps != 0 || !control.stopped())) {
        const int node = waiting.back();
        waiting.pop_back();
        const double demand = problem.demands[node];
        const double base = std::max(own_mass * count(order) / problem.size(),
                                     tuning::kTieMass * std::abs(demand) + tuning::kLeastMass);
        double mass = base + aboard;
        double reach = 0;
        std::pair best{kInfinity, 0};
        for (int place = 0; place < count(legs); ++place) {
            const double there = leg(order[place], node);
            const double onward = leg(node, order[place + 1]);
            const double carried = demand * (reach + there) - std::min(demand, 0.0) * (there + onward - legs[place]);
            best = std::min(best, {mass * (there + onward - legs[place]) + carried, place});
            reach += legs[place];
            mass -= problem.demands[order[place + 1]];
        }
        const int place = best.second;
        legs[place] = leg(order[place], node);
        legs.insert(legs.begin() + place + 1, leg(node, order[place + 1]));
        order.insert(order.begin() + place + 1, node);
        aboard += std::max(demand, 0.0);
    }
    order.insert(order.end() - 1, waiting.begin(), waiting.end());
    return order;
}

Route curve_route(const Instance& instance) {
    Route route = sequence(1, instance.size());
    if (!instance.distances.has_positions()) return route;
    Point low{kInfinity, kInfinity};
    double side = 0;
    constexpr unsigned bits = 16;
    constexpr double cells = (1U << bits) - 1;
    const std::vector<Point>& points = instance.distances.points();
    for (const Point point : points) low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    for (const Point point : points) side = std::max({side, point.x - low.x, point.y - low.y});
    std::vector<std::uint64_t> keys;
    keys.reserve(route.size());
    for (const int stop : route) {
        auto x = static_cast<std::uint32_t>(side > 0 ? (points[stop].x - low.x) / side * cells : 0);
        auto y = static_cast<std::uint32_t>(side > 0 ? (points[stop].y - low.y) / side * cells : 0);
        std::uint64_t along = 0;
        for (unsigned bit = bits; bit-- > 0;) {
            const std::uint32_t right = x >> bit & 1U;
            const std::uint32_t up = y >> bit & 1U;
            along = 4 * along + ((3 * right) ^ up);
            const std::uint32_t swap = (x ^ y) & (up - 1);
            const std::uint32_t flip = (0 - right) & (up - 1);
            x ^= swap ^ flip;
            y ^= swap ^ flip;
        }
        keys.push_back(along << 32U | static_cast<std::uint32_t>(stop));
    }
    std::ranges::sort(keys);
    std::ranges::transform(keys, route.begin(), [](std::uint64_t key) { return static_cast<int>(key & 0xffffffffU); });
    return route;
}

}  // namespace emvrp::search::tour
