// The rules of one route, and what it costs. A new rule belongs here, and in Python's evaluate.
#pragma once

#include <algorithm>
#include <span>

#include "model/instance.hpp"
#include "model/portion.hpp"

namespace emvrp {

// By how much a route breaks each rule.
struct Excess {
    double load = 0;
    double distance = 0;
    int forbidden_legs = 0;

    [[nodiscard]] bool any() const { return load > 0 || distance > 0 || forbidden_legs > 0; }
};

// A portion with what the rules need to know of it, as if it were driven alone.
struct Trip {
    Portion portion;
    double deliveries = 0;
    double pickups = 0;
    double peak = 0;  // the most that is aboard
    int stops = 0;
    int forbidden_legs = 0;  // they count as no length
};

inline Trip visit(const Instance& instance, int node) {
    const double delivery = instance.deliveries[node];
    const double pickup = instance.pickups[node];
    return {single_stop(node, delivery - pickup), delivery, pickup, std::max(delivery, pickup), node == 0 ? 0 : 1, 0};
}

inline Trip join(const Instance& instance, const Trip& a, const Trip& b) {
    const double leg = instance.leg(a.portion.last, b.portion.first);
    return {join(a.portion, leg < kInfinity ? leg : 0, b.portion),
            a.deliveries + b.deliveries,
            a.pickups + b.pickups,
            std::max(a.peak + b.deliveries, b.peak + a.pickups),
            a.stops + b.stops,
            a.forbidden_legs + b.forbidden_legs + (leg < kInfinity ? 0 : 1)};
}

inline Excess excess(const Instance& instance, double peak, double length, int stops, int forbidden_legs) {
    return {std::max(0.0, peak - instance.capacity),
            std::max(0.0, length + stops * instance.service_distance - instance.max_distance), forbidden_legs};
}

inline Excess excess(const Instance& instance, const Trip& trip) {
    return excess(instance, trip.peak, trip.portion.length, trip.stops, trip.forbidden_legs);
}

// Of a trip from the depot to the depot.
inline double energy(const Instance& instance, const Trip& trip) {
    return trip.portion.driven(instance.vehicle_weight + trip.pickups);
}

inline Trip round_trip(const Instance& instance, std::span<const int> stops) {
    Trip trip = visit(instance, 0);
    for (const int stop : stops) trip = join(instance, trip, visit(instance, stop));
    return join(instance, trip, visit(instance, 0));
}

// Infinite if the route breaks a rule.
inline double feasible_energy(const Instance& instance, const Trip& trip) {
    return excess(instance, trip).any() ? kInfinity : energy(instance, trip);
}

inline double plan_energy(const Instance& instance, std::span<const Route> routes) {
    double total = count(routes) > instance.vehicles ? kInfinity : 0;
    for (const Route& route : routes) total += feasible_energy(instance, round_trip(instance, route));
    return total;
}

}  // namespace emvrp
