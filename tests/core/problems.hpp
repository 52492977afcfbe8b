// Random problems for the test of the core, and their costs and optima in code that shares nothing with the core's.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "model/instance.hpp"
#include "ptas/quadtree.hpp"
#include "support/rng.hpp"

namespace emvrp::test {

struct Recipe {
    int stops = 0;
    int side = 1024;              // A small square has many legs of equal length.
    double capacity = kInfinity;  // without one, there is a single vehicle
    bool has_windows = false;
    bool has_pickups = false;
    int vehicles = 0;  // as many as there are stops, unless given
};

// The stops lie on distinct points of a grid, so they can also be the sites of the table.
inline Instance make_instance(const Recipe& recipe) {
    Rng rng(recipe.stops);
    std::vector<int> cells = sequence(0, recipe.side * recipe.side);
    std::vector<Point> points;
    for (int node = 0; node <= recipe.stops; ++node) {
        std::swap(cells[node], cells[node + rng.below(count(cells) - node)]);
        const int row = cells[node] / recipe.side;
        points.push_back({static_cast<double>(cells[node] % recipe.side), static_cast<double>(row)});
    }
    ProblemData data{.distances = Distances(points, Metric::euclidean), .stops = recipe.stops};
    data.deliveries = data.pickups = {0};
    if (recipe.has_windows) data.timings.emplace_back();
    for (int stop = 1; stop <= recipe.stops; ++stop) {
        data.deliveries.push_back(1 + rng.below(20));
        data.pickups.push_back(recipe.has_pickups ? rng.below(20) : 0);
        const double opens = recipe.side * (1 + 3 * rng.uniform());
        if (recipe.has_windows) data.timings.push_back({.window = {opens, opens + recipe.side / 2.0}, .service = 10});
    }
    VehicleType& type = data.types.emplace_back();
    type.weight = type.empty_cost = 50;
    if (recipe.capacity < kInfinity) {
        type.capacity = Limit(recipe.capacity);
        type.count = recipe.vehicles > 0 ? recipe.vehicles : recipe.stops;
    }
    return Instance(data);
}

inline ptas::Sites make_sites(const Instance& instance, const Recipe& recipe) {
    ptas::Sites sites{.points = {},
                      .demands = instance.deliveries,
                      .span = recipe.side,
                      .vehicle_weight = instance.sole_type().weight};
    for (const Point& point : instance.distances.points())
        sites.points.push_back({static_cast<std::int64_t>(point.x), static_cast<std::int64_t>(point.y)});
    return sites;
}

// Drives the route leg by leg. The cost is infinite if the route is overloaded or late.
inline double simulated_cost(const Instance& instance, const Recipe& recipe, Stops stops) {
    double load = 0;
    for (const int stop : stops) load += instance.deliveries[stop];
    stops.push_back(0);
    double cost = 0;
    double time = 0;
    Point here = instance.distances.points()[0];
    for (const int node : stops) {
        if (load > recipe.capacity) return kInfinity;
        const Point next = instance.distances.points()[node];
        const double length = std::hypot(next.x - here.x, next.y - here.y);
        cost += (instance.sole_type().weight + load) * length;
        load += instance.pickups[node] - instance.deliveries[node];
        here = next;
        if (!recipe.has_windows) continue;
        const Timing& timing = instance.timings[node];
        time = std::max(time + length, timing.window.earliest);
        if (time > timing.window.latest) return kInfinity;
        time += timing.service;
    }
    return cost;
}

// The cost is also infinite unless the plan serves each stop once.
inline double simulated_cost(const Instance& instance, const Recipe& recipe, const Routes& routes) {
    Stops served;
    double cost = 0;
    for (const Route& route : routes) {
        served.insert(served.end(), route.stops.begin(), route.stops.end());
        cost += simulated_cost(instance, recipe, route.stops);
    }
    std::sort(served.begin(), served.end());
    return served == sequence(1, recipe.stops + 1) && count(routes) <= instance.sole_type().count ? cost : kInfinity;
}

// Tries every order of the stops and, for an unlimited fleet, every way to cut that order into routes.
inline double enumerated_optimum(const Instance& instance, const Recipe& recipe) {
    Stops order = sequence(1, recipe.stops + 1);
    double best = kInfinity;
    do {
        std::vector<double> of_prefix(recipe.stops + 1, kInfinity);
        of_prefix[0] = 0;
        for (int begin = 0; begin < (recipe.capacity < kInfinity ? recipe.stops : 1); ++begin) {
            for (int end = begin + 1; end <= recipe.stops; ++end) {
                const double cost = simulated_cost(instance, recipe, Stops(order.begin() + begin, order.begin() + end));
                of_prefix[end] = std::min(of_prefix[end], of_prefix[begin] + cost);
            }
        }
        best = std::min(best, of_prefix.back());
    } while (std::next_permutation(order.begin(), order.end()));
    return best;
}

}  // namespace emvrp::test
