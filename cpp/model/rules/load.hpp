// The load aboard keeps within the capacity. Loads are as the capacity counts them.
#pragma once

#include <algorithm>

#include "model/instance.hpp"

namespace emvrp {

struct Load {
    static constexpr Feature kFeature = Feature::capacity;
    static constexpr bool kOrderMatters = true;

    double deliveries = 0;
    double pickups = 0;
    double peak = 0;  // the most that is aboard if the segment is driven alone

    static bool can_bind(const Instance& instance) {
        double heaviest = 0;
        for (int stop = 1; stop < instance.size(); ++stop) heaviest += visit(instance, stop).peak;
        return instance.fleet.capacity.excess(heaviest) > 0;
    }
    static double scale(const Instance& instance) { return instance.fleet.capacity.most(); }

    static Load visit(const Instance& instance, int node) {
        const double delivery = instance.fleet.capacity.counted(instance.deliveries[node]);
        const double pickup = instance.fleet.capacity.counted(instance.pickups[node]);
        return {delivery, pickup, std::max(delivery, pickup)};
    }
    static Load join(const Instance&, const Load& a, const Leg&, const Load& b) {
        return {a.deliveries + b.deliveries, a.pickups + b.pickups,
                std::max(a.peak + b.deliveries, b.peak + a.pickups)};
    }
    [[nodiscard]] double excess(const Instance& instance) const { return instance.fleet.capacity.excess(peak); }
    static double least_excess(const Instance& instance, const Load& a, const Load& b) {
        return instance.fleet.capacity.excess(std::max(a.deliveries + b.deliveries, a.pickups + b.pickups));
    }
};

// The same without pickups, when a vehicle is fullest as it leaves the depot.
struct DeliveryLoad {
    static constexpr bool kOrderMatters = false;

    double deliveries = 0;

    static double scale(const Instance& instance) { return Load::scale(instance); }

    static DeliveryLoad visit(const Instance& instance, int node) { return {Load::visit(instance, node).deliveries}; }
    static DeliveryLoad join(const Instance&, const DeliveryLoad& a, const Leg&, const DeliveryLoad& b) {
        return {a.deliveries + b.deliveries};
    }
    [[nodiscard]] double excess(const Instance& instance) const { return instance.fleet.capacity.excess(deliveries); }
    static double least_excess(const Instance& instance, const DeliveryLoad& a, const DeliveryLoad& b) {
        return instance.fleet.capacity.excess(a.deliveries + b.deliveries);
    }
};

}  // namespace emvrp
