// What a route costs: (vehicle weight + load aboard) x distance. No term is negative, so none can cancel.
#pragma once

#include <type_traits>

#include "model/instance.hpp"

namespace emvrp {

// Stands for a pickup where there are none, and takes no room and no arithmetic.
struct NoPickup {
    NoPickup() = default;
    explicit NoPickup(double /*zero*/) {}

    friend NoPickup operator+(NoPickup, NoPickup) { return {}; }
    friend NoPickup operator*(NoPickup, double) { return {}; }
    friend double operator+(double amount, NoPickup) { return amount; }
};

// Of a segment that is driven alone: it starts with its own deliveries aboard and ends with its own pickups.
template <class Pickup>
struct Energy {
    double length = 0;
    double deliveries = 0;
    [[no_unique_address]] Pickup pickups{};
    double carried = 0;  // the sum of load x distance

    static Energy visit(const Instance& instance, int node) {
        return {0, instance.deliveries[node], static_cast<Pickup>(instance.pickups[node]), 0};
    }

    static Energy join(const Energy& a, double leg, const Energy& b) {
        const double reach = a.length + leg;
        return {reach + b.length, a.deliveries + b.deliveries, a.pickups + b.pickups,
                a.carried + b.carried + b.deliveries * reach + a.pickups * (leg + b.length)};
    }

    [[nodiscard]] double total(const Instance& instance) const { return carried + of_empty(instance, length); }

    static double of_empty(const Instance& instance, double distance) {
        return instance.fleet.vehicle_weight * distance;
    }

    // What two joins would add to a route if it went from `head` to `tail` by way of one stop, not directly.
    static double of_insertion(const Instance& instance, const Energy& head, double there, const Energy& stop,
                               double onward, const Energy& tail, double direct) {
        return (instance.fleet.vehicle_weight + tail.deliveries + head.pickups) * (there + onward - direct) +
               stop.deliveries * (head.length + there) + stop.pickups * (onward + tail.length);
    }

    // A stop adds at least its delivery carried straight there, if no detour is a short cut.
    static constexpr Support kLeastAddedSupport{
        {Feature::capacity, Feature::max_distance, Feature::pickups, Feature::open_routes, Feature::several_vehicles}};
    [[nodiscard]] double least_added(double from_depot) const { return deliveries * from_depot; }

    // A route and its reverse together carry each load once round, if they drive the same legs.
    static constexpr Support kMirrorSupport{{Feature::capacity, Feature::max_distance, Feature::forbidden_legs,
                                             Feature::pickups, Feature::several_vehicles, Feature::matrix}};
    [[nodiscard]] bool is_cheaper_in_mirror() const {
        constexpr double rounding = 1 + 1e-12;
        return 2 * carried > (deliveries + pickups) * length * rounding;
    }
};

}  // namespace emvrp
