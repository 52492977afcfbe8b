#include "bound/quick/floors.hpp"

#include <algorithm>
#include <cmath>

namespace emvrp::bound {
namespace {

// The stop's leg of that rank, from 0, is no shorter.
double short_leg(const Distances& distances, const Neighbours& nearest, int stop, int rank) {
    const double length = std::min(distances.either_way(stop, nearest[stop][rank]), distances.longest());
    return std::max(0.0, length - distances.doubt());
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
        const double shortest = short_leg(instance.distances, nearest, stop, 0);
        const double time = (shortest + short_leg(instance.distances, nearest, stop, 1)) / 2;
        const double density = time / loads[stop];
        if (time > 0 && !std::isnormal(density)) return 0;  // the order would be lost
        jobs.push_back({density, time, loads[stop]});
        rebate += loads[stop] * (time - shortest) / 2;
    }
    std::ranges::stable_sort(jobs, {}, &Job::density);
    double clock = 0;
    double total = 0;
    for (const Job& job : jobs) {
        total += job.load * (clock + job.time / 2);
        clock += job.time;
    }
    return kSafeShare * total / instance.vehicles - rebate / kSafeShare;
}

double weighted(const std::vector<double>& loads, const std::vector<double>& lengths) {
    double total = 0;
    for (int stop = 1; stop < count(loads); ++stop) total += loads[stop] > 0 ? loads[stop] * lengths[stop] : 0;
    return kSafeShare * total;
}

}  // namespace

// Its two legs differ unless it is alone on its route, or ends an open one.
double half_legs(const Instance& instance, const Neighbours& nearest, int stop) {
    const int second = !instance.has(Feature::open_routes) && instance.is_stop(nearest[stop][0]) ? 1 : 0;
    return (short_leg(instance.distances, nearest, stop, 0) + short_leg(instance.distances, nearest, stop, second)) / 2;
}

Floors floors(const Instance& instance, const DepotPaths& paths, Control& control) {
    double deliveries = weighted(instance.deliveries, paths.out);
    double pickups = weighted(instance.pickups, paths.home);
    // A vehicle must reach the farthest stop, and must come back for more.
    const double hauled = std::max(deliveries + weighted(instance.deliveries, paths.home),
                                   pickups + weighted(instance.pickups, paths.out));
    double length = std::max(0.0, hauled - kUnderflow) / instance.sole_type().capacity.loose(instance.size());
    for (int stop = 1; stop < instance.size(); ++stop)
        length = std::max(length, kSafeShare * (paths.out[stop] + paths.home[stop]));
    const Neighbours nearest(instance.distances, 2, control);
    if (!nearest.complete() || instance.size() <= 2) return {length, deliveries + pickups};

    double halves = 0;
    for (int stop = 1; stop < instance.size(); ++stop) halves += half_legs(instance, nearest, stop);
    deliveries = std::max(deliveries, delay_bound(instance, instance.deliveries, nearest));
    // Backward in time a pickup is a delivery. An open route has no leg after its last stop, which that
    // needs.
    if (instance.sole_type().closed()) pickups = std::max(pickups, delay_bound(instance, instance.pickups, nearest));
    return {std::max(length, kSafeShare * halves), deliveries + pickups};
}

}  // namespace emvrp::bound
