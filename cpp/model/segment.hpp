// Consecutive nodes of a route, summed up so that two segments join in O(1). This is the one list of the rules.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <type_traits>

#include "model/rules/distance.hpp"
#include "model/rules/energy.hpp"
#include "model/rules/load.hpp"
#include "model/rules/road.hpp"
#include "support/check.hpp"

namespace emvrp {

// Each rule also has `can_bind` and `kFeature`, unless it is only the special case of another.
template <class T>
concept Rule = requires(const Instance& instance, const T& part, const Leg& leg) {
    { T::visit(instance, 0) } -> std::same_as<T>;
    { T::join(instance, part, leg, part) } -> std::same_as<T>;
    // By how much a whole route breaks the rule; 0 if it keeps it.
    { part.excess(instance) } -> std::same_as<double>;
    // No route with the stops of both parts has less, in any order. 0 is always right.
    { T::least_excess(instance, part, part) } -> std::same_as<double>;
    // If not, `least_excess` is the excess itself.
    { T::kOrderMatters } -> std::convertible_to<bool>;
    // An excess that counts as large.
    { T::scale(instance) } -> std::same_as<double>;
};

template <class Pickup, Rule... Rules>
struct Segment : Rules... {
    using Cost = Energy<Pickup>;
    using PerRule = std::array<double, sizeof...(Rules)>;
    static constexpr int kRules = sizeof...(Rules);
    static constexpr bool kOrderMatters = (Rules::kOrderMatters || ...);

    Cost energy;

    static Features rules_that_can_bind(const Instance& instance) {
        Features features;
        (features.add_if(Rules::can_bind(instance), Rules::kFeature), ...);
        return features;
    }
    static PerRule scales(const Instance& instance) { return {Rules::scale(instance)...}; }

    static double driven(const Leg& leg) { return std::is_base_of_v<Road, Segment> ? leg.driven() : leg.length; }

    static Segment visit(const Instance& instance, int node) {
        return {Rules::visit(instance, node)..., Cost::visit(instance, node)};
    }
    [[gnu::always_inline]] static Segment join(const Instance& instance, const Segment& a, const Leg& leg,
                                               const Segment& b) {
        return {Rules::join(instance, a, leg, b)..., Cost::join(a.energy, driven(leg), b.energy)};
    }
    [[nodiscard]] PerRule excess(const Instance& instance) const { return {Rules::excess(instance)...}; }
    static PerRule least_excess(const Instance& instance, const Segment& a, const Segment& b) {
        return {Rules::least_excess(instance, a, b)...};
    }

    [[nodiscard]] bool keeps_rules(const Instance& instance) const { return ((Rules::excess(instance) == 0) && ...); }

    // Of a whole route. Infinite if it breaks a rule.
    [[nodiscard]] double feasible_energy(const Instance& instance) const {
        return keeps_rules(instance) ? energy.total(instance) : kInfinity;
    }
};

using FullSegment = Segment<double, Load, Distance, Road>;

// Smaller segments for the commonest problems, so that they pay for no other rule.
using PlainSegment = Segment<NoPickup, DeliveryLoad>;
using PickupSegment = Segment<double, Load>;
using RoadSegment = Segment<NoPickup, DeliveryLoad, Distance, Road>;

inline constexpr Features kPlainFeatures{Feature::capacity, Feature::open_routes, Feature::several_vehicles,
                                         Feature::matrix, Feature::asymmetry};

// Calls work.operator()<S>() with the smallest segment that models the problem.
template <class Work>
auto with_segment_for(const Instance& instance, const Work& work) {
    const auto needs_only = [&](Features more) { return instance.features.within(kPlainFeatures | more); };
    if (needs_only({})) return work.template operator()<PlainSegment>();
    if (needs_only({Feature::pickups})) return work.template operator()<PickupSegment>();
    if (needs_only({Feature::max_distance, Feature::forbidden_legs})) return work.template operator()<RoadSegment>();
    return work.template operator()<FullSegment>();
}

}  // namespace emvrp
