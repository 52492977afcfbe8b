// The rule that a route's length, with the service distance of each stop, keeps within max_distance.
#pragma once

#include <algorithm>

#include "model/instance.hpp"

namespace emvrp {

struct MaxDistance {
    static constexpr Feature kFeature = Feature::max_distance;
    static constexpr bool kOrderMatters = true;

    double used = 0;  // quantised by the limit

    static bool can_bind(const Instance& instance) {
        constexpr double rounding = 1 + 1e-9;
        double longest_leg = 0;
        for (const VehicleType& type : instance.types)
            longest_leg = std::max(longest_leg, instance.distances_of(type).longest());
        const double longest_step = longest_leg + instance.service_distance;
        return instance.size() * longest_step * rounding > scale(instance);
    }
    static double scale(const Instance& instance) {
        return instance.tightest_limit([](const VehicleType& type) { return type.max_distance.maximum(); });
    }

    static MaxDistance visit(const Instance& instance, const VehicleType& type, int /*stop*/) {
        return {type.max_distance.quantise(instance.service_distance)};
    }
    static MaxDistance join(const Instance&, const VehicleType& type, const MaxDistance& first, const Leg& leg,
                            const MaxDistance& second) {
        return {first.used + (type.max_distance.quantise(leg.driven()) + second.used)};
    }
    [[nodiscard]] double excess(const VehicleType& type) const { return type.max_distance.excess(used); }
    template <class Add>
    void resources(const VehicleType& type, const Add& add) const {
        if (type.max_distance.maximum() < kInfinity) add(used, used, type.max_distance.maximum());
    }
};

}  // namespace emvrp
