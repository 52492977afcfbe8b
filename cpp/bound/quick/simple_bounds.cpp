#include "bound/quick/simple_bounds.hpp"

#include <algorithm>
#include <cmath>

#include "model/neighbours.hpp"
#include "model/rules/energy.hpp"
#include "support/sorting.hpp"

namespace emvrp::bound {
namespace {

// A lower bound on the stop's shortest leg for rank 0, and on its second shortest for rank 1.
double short_leg(const Distances& distances, const Neighbours& nearest, int stop, int rank) {
    const double length = std::min(distances.shorter_direction(stop, nearest[stop][rank]), distances.longest());
    return std::max(0.0, length - distances.absolute_error());
}

// A lower bound on half of the legs into and out of the stop. They lead to different nodes, unless the stop is alone on
// its route or ends an open one.
double half_of_legs(const Instance& instance, const Neighbours& nearest, int stop) {
    const bool legs_differ = !instance.has(Feature::open_routes) && instance.is_stop(nearest[stop][0]);
    const double first = short_leg(instance.distances, nearest, stop, 0);
    const double second = legs_differ ? short_leg(instance.distances, nearest, stop, 1) : first;
    return (first + second) / 2;
}

// A bound on the sum of load * distance before delivery. A stop delays every load behind it by at least half of its two
// shortest legs, so it is a job of that duration whose weight is its load. Smith's rule (1956) minimises the weighted
// completion time on one machine, and after Eastman, Even and Isaacs (1964), k vehicles need at least 1/k of that when
// each job is timed at its midpoint.
double scheduling_bound(const Instance& instance, const std::vector<double>& loads, const Neighbours& nearest) {
    struct Job {
        double duration;
        double load;
        double ratio;
    };
    std::vector<Job> jobs;
    double correction = 0;  // A stop may be reached by its shortest leg, and so before the midpoint of its job.
    for (int stop = 1; stop < instance.size(); ++stop) {
        if (loads[stop] == 0) continue;
        const double shortest = short_leg(instance.distances, nearest, stop, 0);
        const double duration = (shortest + short_leg(instance.distances, nearest, stop, 1)) / 2;
        const double ratio = duration / loads[stop];
        if (duration > 0 && !std::isnormal(ratio)) return 0;  // The jobs could not be sorted reliably.
        jobs.push_back({.duration = duration, .load = loads[stop], .ratio = ratio});
        correction += loads[stop] * (duration - shortest) / 2;
    }
    stable_sort_by(jobs, &Job::ratio);
    double start = 0;
    double total = 0;
    for (const Job& job : jobs) {
        total += job.load * (start + job.duration / 2);
        start += job.duration;
    }
    return kRoundDown * total / instance.vehicles - correction / kRoundDown;
}

// The sum of load * length, rounded down.
double load_distance(const std::vector<double>& loads, const std::vector<double>& lengths) {
    double total = 0;
    for (int stop = 1; stop < count(loads); ++stop) {
        if (loads[stop] > 0) total += loads[stop] * lengths[stop];  // A length may be infinite.
    }
    return kRoundDown * total;
}

}  // namespace

SimpleBounds simple_bounds(const Instance& instance, const DepotPaths& paths, Control& control) {
    double deliveries = load_distance(instance.deliveries, paths.out);
    double pickups = load_distance(instance.pickups, paths.home);
    const double round_trips = std::max(deliveries + load_distance(instance.deliveries, paths.home),
                                        pickups + load_distance(instance.pickups, paths.out));
    double length =
        std::max(0.0, round_trips - kUnderflow) / instance.sole_type().capacity.max_raw_sum(instance.size());
    for (int stop = 1; stop < instance.size(); ++stop)
        length = std::max(length, kRoundDown * (paths.out[stop] + paths.home[stop]));

    const Neighbours nearest(instance.distances, 2, control);
    if (nearest.complete() && instance.size() > 2) {
        double legs = 0;
        for (int stop = 1; stop < instance.size(); ++stop) legs += half_of_legs(instance, nearest, stop);
        length = std::max(length, kRoundDown * legs);
        deliveries = std::max(deliveries, scheduling_bound(instance, instance.deliveries, nearest));
        // With time reversed, a pickup is a delivery. That needs a leg after the last stop, which an open route lacks.
        if (instance.sole_type().closed())
            pickups = std::max(pickups, scheduling_bound(instance, instance.pickups, nearest));
    }
    return {.length = length, .load_distance = deliveries + pickups};
}

PerStopBounds per_stop_bounds(const Instance& instance, const DepotPaths& paths, Control& control) {
    const Neighbours nearest(instance.distances, 2, control);
    const bool has_two_neighbours = nearest.complete() && instance.nodes() > 2;
    double total_by_legs = 0;
    double total_by_round_trips = 0;
    double optional_stops = 0;
    for (int stop = 1; stop < instance.size(); ++stop) {
        const double skip_cost = instance.skip_cost(stop);
        const double round_trip = paths.out[stop] + paths.home[stop];
        const double legs = has_two_neighbours ? half_of_legs(instance, nearest, stop) : 0;
        const double carried = instance.deliveries[stop] * paths.out[stop] + instance.pickups[stop] * paths.home[stop];
        double by_legs = skip_cost;
        double by_round_trip = skip_cost;
        double load_only = skip_cost;
        for (const VehicleType& type : instance.types) {
            const bool is_excluded = !type.barred.empty() && type.barred[stop] != 0;
            if (round_trip == kInfinity || is_excluded) continue;
            double share =
                instance.load_dimensions[0].deliveries[stop] / type.load_limits[0].max_raw_sum(instance.size());
            if (!std::isnormal(share)) share = 0;
            const double load_cost = Energy<>::carrying_cost(type, carried);
            by_legs =
                std::min(by_legs, load_cost + share * type.fixed_cost + Energy<>::cost_per_distance(type, 0) * legs);
            by_round_trip = std::min(by_round_trip, load_cost + share * Energy<>::cost_without_load(type, round_trip));
            load_only = std::min(load_only, load_cost);
        }
        total_by_legs += by_legs;
        total_by_round_trips += by_round_trip;
        if (skip_cost < kInfinity) optional_stops += load_only;
    }
    return {.total = kRoundDown * std::max(total_by_legs, total_by_round_trips),
            .optional_stops = kRoundDown * optional_stops};
}

}  // namespace emvrp::bound
