#include "bound/quick_bound.hpp"

#include <algorithm>
#include <cmath>

#include "model/neighbours.hpp"

namespace emvrp::bound {
namespace {

constexpr double kSafe = 1 - 1e-9;  // covers the rounding of sums of millions of positive terms

// Dijkstra's. If it is stopped, no stop that is still open is nearer than the last one settled.
std::vector<double> shortest_paths(const Instance& instance, bool outward, Control& control) {
    std::vector<double> lengths(instance.size(), kInfinity);
    std::vector<int> open = sequence(1, instance.size());
    lengths[0] = 0;
    for (int settled = 0; !open.empty();) {
        if (open.size() % 64 == 0 && control.stopped()) {
            for (const int stop : open) lengths[stop] = lengths[settled];
            break;
        }
        int* nearest = open.data();
        for (int& stop : open) {
            const double leg = outward ? instance.distances(settled, stop) : instance.distances(stop, settled);
            lengths[stop] = std::min(lengths[stop], lengths[settled] + leg);
            if (lengths[stop] < lengths[*nearest]) nearest = &stop;
        }
        settled = std::exchange(*nearest, open.back());
        open.pop_back();
    }
    for (double& length : lengths) length *= 1 - 1e-15 * instance.size();
    return lengths;
}

// Rounding down lets many short legs beat one long one, but by no more than it takes off the shortest legs.
double rounding_ratio(const Distances& distances, Control& control) {
    std::vector<Point> points = distances.points();
    if (control.stopped()) return 0;
    const auto key = [](Point point) { return std::pair(point.x, point.y); };
    std::ranges::sort(points, {}, key);
    drop_repeats(points, key);
    const Distances distinct(points, distances.metric());
    const Neighbours nearest(distinct, 1, control);
    if (!nearest.complete() || distinct.size() < 2) return 0;
    double shortest = kInfinity;
    for (int point = 0; point < distinct.size(); ++point)
        shortest = std::min(shortest, distinct(point, nearest[point][0]));
    return shortest / (shortest + (distances.metric() == Metric::euc_2d ? 0.5 : 1));
}

// A stop delays everything behind it by at least half of its two shortest legs. That is a scheduling problem,
// solved by Smith's rule, and Eastman, Even and Isaacs's bound shares it among the vehicles.
double delay_bound(const Instance& instance, const std::vector<double>& loads, const Neighbours& nearest) {
    struct Job {
        double density, time, load;
    };
    std::vector<Job> jobs;
    double rebate = 0;
    for (int stop = 1; stop < instance.size(); ++stop) {
        if (loads[stop] == 0) continue;
        const auto leg = [&](int rank) {
            return std::min(instance.distances.either_way(stop, nearest[stop][rank]), instance.distances.longest());
        };
        const double time = (leg(0) + leg(1)) / 2;
        jobs.push_back({time / loads[stop], time, loads[stop]});
        rebate += loads[stop] * (time - leg(0)) / 2;
    }
    std::ranges::stable_sort(jobs, {}, &Job::density);
    double clock = 0;
    double total = 0;
    for (const Job& job : jobs) {
        total += job.load * (clock + job.time / 2);
        clock += job.time;
    }
    return kSafe * total / instance.vehicles - rebate / kSafe;
}

double weighted(const std::vector<double>& loads, const std::vector<double>& lengths) {
    double total = 0;
    for (int stop = 1; stop < count(loads); ++stop) total += loads[stop] > 0 ? loads[stop] * lengths[stop] : 0;
    return kSafe * total;
}

}  // namespace

DepotPaths depot_paths(const Instance& instance, double effort, Control& control) {
    const Distances& distances = instance.distances;
    const int size = instance.size();
    const bool rounds_down = distances.metric() == Metric::euc_2d || distances.metric() == Metric::floor_2d;
    DepotPaths paths{std::vector<double>(size, 0), {}};
    if (!distances.has_positions() || (rounds_down && 5e-9 * size * size < std::max(effort, 0.005))) {
        paths.out = shortest_paths(instance, true, control);
    } else if (rounds_down) {
        const double ratio = kSafe * rounding_ratio(distances, control);
        for (int stop = 1; stop < size; ++stop)
            paths.out[stop] = ratio * straight_line(distances.points()[0], distances.points()[stop]);
    } else {
        // The triangle inequality holds, but for the last digits and TSPLIB's whole kilometres.
        const bool exact = distances.metric() == Metric::euclidean;
        const double slack = exact || distances.metric() == Metric::haversine ? 0 : 1;
        for (int stop = 1; stop < size; ++stop)
            paths.out[stop] = std::max(0.0, distances(0, stop) * (exact ? 1 - 1e-14 : 1 - 1e-7) - slack);
    }
    if (!instance.closed) {
        paths.home.assign(size, 0);
    } else {
        paths.home = distances.symmetric() ? paths.out : shortest_paths(instance, false, control);
    }
    return paths;
}

Floors floors(const Instance& instance, const DepotPaths& paths, Control& control) {
    double deliveries = weighted(instance.deliveries, paths.out);
    double pickups = weighted(instance.pickups, paths.home);
    // A vehicle must reach the farthest stop, and must come back for more.
    double length = std::max(deliveries + weighted(instance.deliveries, paths.home),
                             pickups + weighted(instance.pickups, paths.out)) /
                    instance.capacity;
    for (int stop = 1; stop < instance.size(); ++stop)
        length = std::max(length, kSafe * (paths.out[stop] + paths.home[stop]));
    const Neighbours nearest(instance.distances, 2, control);
    if (!nearest.complete() || instance.size() <= 2) return {length, deliveries + pickups};

    double halves = 0;  // of each stop's two legs, which differ unless it is alone on its route or ends an open one
    for (int stop = 1; stop < instance.size(); ++stop) {
        const int second = instance.closed && nearest[stop][0] != 0 ? 1 : 0;
        halves += (instance.distances.either_way(stop, nearest[stop][0]) +
                   instance.distances.either_way(stop, nearest[stop][second])) /
                  2;
    }
    deliveries = std::max(deliveries, delay_bound(instance, instance.deliveries, nearest));
    // Backward in time a pickup is a delivery. An open route has no leg after its last stop, which that
    // needs.
    if (instance.closed) pickups = std::max(pickups, delay_bound(instance, instance.pickups, nearest));
    return {std::max(length, kSafe * halves), deliveries + pickups};
}

}  // namespace emvrp::bound
