// The rule that a route drives no forbidden leg. Such legs are counted apart from the energy, so that they cost it no
// precision.
#pragma once

#include <algorithm>

#include "model/instance.hpp"

namespace emvrp {

struct ForbiddenLegs {
    static constexpr Feature kFeature = Feature::forbidden_legs;
    static constexpr bool kOrderMatters = true;

    int forbidden_legs = 0;

    static bool can_bind(const Instance& instance) {
        return std::ranges::any_of(
            instance.types, [&](const VehicleType& type) { return instance.distances_of(type).has_forbidden_legs(); });
    }
    static double scale(const Instance&) { return 1; }

    static ForbiddenLegs visit(const Instance&, const VehicleType&, int) { return {}; }
    static ForbiddenLegs join(const Instance&, const VehicleType&, const ForbiddenLegs& first, const Leg& leg,
                              const ForbiddenLegs& second) {
        return {first.forbidden_legs + (leg.forbidden() ? 1 : 0) + second.forbidden_legs};
    }
    [[nodiscard]] double excess(const VehicleType&) const { return forbidden_legs; }
    template <class Add>
    void resources(const VehicleType&, const Add&) const {}
};

}  // namespace emvrp
