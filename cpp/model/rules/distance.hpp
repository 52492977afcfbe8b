// A route's length, with the service distance of each stop, keeps within max_distance.
#pragma once

#include "model/instance.hpp"

namespace emvrp {

struct Distance {
    static constexpr Feature kFeature = Feature::max_distance;
    static constexpr bool kOrderMatters = true;

    double used = 0;  // as the limit counts it

    static bool can_bind(const Instance& instance) {
        constexpr double rounding = 1 + 1e-9;
        const double each = instance.distances.longest() + instance.fleet.service_distance;
        return instance.fleet.max_distance.excess(instance.size() * each * rounding) > 0;
    }
    static double scale(const Instance& instance) { return instance.fleet.max_distance.most(); }

    static Distance visit(const Instance& instance, int node) {
        return {node == 0 ? 0 : instance.fleet.max_distance.counted(instance.fleet.service_distance)};
    }
    static Distance join(const Instance& instance, const Distance& a, const Leg& leg, const Distance& b) {
        return {a.used + (instance.fleet.max_distance.counted(leg.driven()) + b.used)};
    }
    [[nodiscard]] double excess(const Instance& instance) const { return instance.fleet.max_distance.excess(used); }
    static double least_excess(const Instance&, const Distance&, const Distance&) { return 0; }
};

}  // namespace emvrp
