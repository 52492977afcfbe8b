// A segment sums up consecutive nodes of a route, so that two segments can be joined in O(1). This is the evaluation
// of moves by concatenation of Kindervater and Savelsbergh (1997) and Vidal, Crainic, Gendreau and Prins (2014).
//
// A segment is the energy together with a list of rules, which is chosen at compile time. A search prices a new route
// by joining segments that it has cached, so it checks no rule itself. This file has the one list of all rules.
#pragma once

#include <array>
#include <concepts>
#include <type_traits>

#include "model/discharge.hpp"
#include "model/rules/battery.hpp"
#include "model/rules/energy.hpp"
#include "model/rules/forbidden_legs.hpp"
#include "model/rules/hilly_energy.hpp"
#include "model/rules/load.hpp"
#include "model/rules/max_distance.hpp"
#include "model/rules/site_dependency.hpp"
#include "model/rules/time_windows.hpp"
#include "support/check.hpp"

namespace emvrp {

// A rule is a small value that describes a segment for one type of vehicle. Besides the members in the concept, it has:
//
// - `excess(type)`, or `excess(type, energy)`: by how much a whole route breaks the rule, or 0 if it keeps it.
// - `resources(type, add)`, or `resources(type, energy, add)`: the rule as the resources of a labelling algorithm. It
//   calls add(consumption as a prefix, consumption as a suffix, limit) for each. A consumption must never fall as the
//   segment grows. In a feasible route, those of a prefix and the remaining suffix add up to the limit at most. For
//   dominance to be valid, a segment that consumes no more than another must fit wherever that one fits.
//
// It may also have:
//
// - `kFeature` and `can_bind(instance)`, unless the instance sets the rule's feature by itself.
// - `kStrict`, if a search gains nothing by breaking the rule on the way.
// - `at_depot(instance, type, node)`, if a depot's value is not the default one.
// - `min_excess(type, first, second)`: a lower bound on the excess of a route with the stops of both, in any order.
template <class T>
concept Rule = requires(const Instance& instance, const VehicleType& type, const T& part, const Leg& leg) {
    { T::visit(instance, type, 1) } -> std::same_as<T>;
    { T::join(instance, type, part, leg, part) } -> std::same_as<T>;
    // If the order of the stops does not matter, `min_excess` is the excess itself.
    { T::kOrderMatters } -> std::convertible_to<bool>;
    // An excess that counts as large. The search sizes its first penalties by it.
    { T::scale(instance) } -> std::same_as<double>;
};

template <class T>
inline constexpr bool is_strict = requires { T::kStrict; };

// `Formula` is an Energy, or HillyEnergy for a problem in which the types have their own legs.
template <class Formula, Rule... Rules>
struct Segment : Rules... {
    using Cost = Formula;
    using PerRule = std::array<double, sizeof...(Rules)>;
    static constexpr int kRules = sizeof...(Rules);
    static constexpr bool kOwnLegs = std::is_same_v<Cost, HillyEnergy>;
    static constexpr bool kOrderMatters = (Rules::kOrderMatters || ...);
    static constexpr std::array<bool, kRules> kStrict{is_strict<Rules>...};

    Cost energy;

    static Features rules_that_can_bind(const Instance& instance) {
        Features features;
        const auto ask = [&]<class T>() {
            if constexpr (requires { T::kFeature; }) features.add_if(T::can_bind(instance), T::kFeature);
        };
        (ask.template operator()<Rules>(), ...);
        return features;
    }
    static PerRule scales(const Instance& instance) { return {Rules::scale(instance)...}; }

    // A search gets its legs from these, so that a problem without profiles does not pay for them.
    [[gnu::always_inline]] static const Distances& distances(const Instance& instance, const VehicleType& type) {
        return kOwnLegs ? instance.distances_of(type) : instance.distances;
    }
    [[gnu::always_inline]] static Leg leg(const Instance& instance, const VehicleType& type, int from, int to) {
        return Leg::along(distances(instance, type), from, to);
    }

    // Only a problem whose segment counts forbidden legs has any, so the others are spared the test.
    static double driven(const Leg& leg) {
        return std::is_base_of_v<ForbiddenLegs, Segment> ? leg.driven() : leg.length;
    }

    // The leg in the form that the cost formula takes.
    [[gnu::always_inline]] static auto step(const VehicleType& type, const Leg& leg) {
        if constexpr (kOwnLegs) {
            return Cost::step(type, leg);
        } else {
            return driven(leg);
        }
    }

    static Segment visit(const Instance& instance, const VehicleType& type, int stop) {
        return {Rules::visit(instance, type, stop)..., Cost::visit(instance, stop)};
    }
    static Segment at_depot(const Instance& instance, const VehicleType& type, int node) {
        return {depot_of<Rules>(instance, type, node)..., Cost()};
    }
    [[gnu::always_inline]] static Segment join(const Instance& instance, const VehicleType& type, const Segment& first,
                                               const Leg& leg, const Segment& second) {
        if constexpr (sizeof(Segment) > kLargestInlined) return join_out_of_line(instance, type, first, leg, second);
        return join_inline(instance, type, first, leg, second);
    }

    // Joins give only lower bounds on the cost and the excess of a route whose type tracks its charge. This makes them
    // exact for a whole route, in O(n). `stops_of` returns the route's stops, and is called only if they are needed.
    template <class StopsOf>
    Discharge track_charge(const Instance& instance, const VehicleType& type, const StopsOf& stops_of) {
        Discharge discharge;
        if constexpr (kOwnLegs) {
            if (!type.tracks_charge()) return discharge;
            discharge = Discharge::of_route(instance, type, stops_of());
            this->energy_needed = discharge.peak;
            energy.added += discharge.spilled;
        }
        return discharge;
    }

    [[nodiscard, gnu::always_inline]] PerRule excess(const VehicleType& type) const {
        return {excess_of<Rules>(type)...};
    }
    [[gnu::always_inline]] static PerRule min_excess(const VehicleType& type, const Segment& first,
                                                     const Segment& second) {
        return {min_excess_of<Rules>(type, first, second)...};
    }

    template <class Add>
    void resources(const Instance& instance, const VehicleType& type, const Add& add) const {
        (resources_of<Rules>(instance, type, add), ...);
    }

    [[nodiscard]] bool keeps_rules(const VehicleType& type) const { return ((excess_of<Rules>(type) == 0) && ...); }

    // The cost of a whole route, which is infinite if it breaks a rule.
    [[nodiscard]] double feasible_cost(const VehicleType& type) const {
        return keeps_rules(type) ? energy.cost(type) : kInfinity;
    }

private:
    static constexpr std::size_t kLargestInlined = 160;  // bytes. Inlining larger joins only slows the build.

    [[gnu::always_inline]] static Segment join_inline(const Instance& instance, const VehicleType& type,
                                                      const Segment& first, const Leg& leg, const Segment& second) {
        return {Rules::join(instance, type, first, leg, second)...,
                Cost::join(first.energy, step(type, leg), second.energy)};
    }
    [[gnu::noinline]] static Segment join_out_of_line(const Instance& instance, const VehicleType& type,
                                                      const Segment& first, const Leg& leg, const Segment& second) {
        return join_inline(instance, type, first, leg, second);
    }
    template <class T>
    static T depot_of(const Instance& instance, const VehicleType& type, int node) {
        if constexpr (requires { T::at_depot(instance, type, node); }) return T::at_depot(instance, type, node);
        return {};
    }
    template <class T>
    [[nodiscard, gnu::always_inline]] double excess_of(const VehicleType& type) const {
        if constexpr (requires { T::excess(type, energy); }) {
            return T::excess(type, energy);
        } else {
            return T::excess(type);
        }
    }
    template <class T, class Add>
    void resources_of(const Instance& instance, const VehicleType& type, const Add& add) const {
        if constexpr (requires { T::kFeature; }) {
            if (!instance.has(T::kFeature)) return;
        }
        if constexpr (requires { T::resources(type, energy, add); }) {
            T::resources(type, energy, add);
        } else {
            T::resources(type, add);
        }
    }
    template <class T>
    [[gnu::always_inline]] static double min_excess_of(const VehicleType& type, const T& first, const T& second) {
        if constexpr (requires { T::min_excess(type, first, second); }) return T::min_excess(type, first, second);
        return 0;
    }
};

template <class Cost, class BatteryRule, int OtherDimensions>
using EveryRule = Segment<Cost, Load, MaxDistance, ForbiddenLegs, SiteDependency, BatteryRule, TimeWindows,
                          OtherLoads<OtherDimensions>>;
using FullSegment = EveryRule<HillyEnergy, HillyBattery, kMaxLoadDimensions - 1>;

// The commonest problems have smaller segments, so that they pay for no other rule.
using PlainSegment = Segment<Energy<NoPickup>, DeliveryLoad>;
using PickupSegment = Segment<Energy<>, Load>;
using RoadSegment = Segment<Energy<NoPickup>, DeliveryLoad, MaxDistance, ForbiddenLegs>;
using PickupRoadSegment = Segment<Energy<>, Load, MaxDistance, ForbiddenLegs>;
using TimedSegment = Segment<Energy<NoPickup>, DeliveryLoad, SiteDependency, TimeWindows>;
using DaySegment = EveryRule<Energy<>, Battery, 1>;
using OwnLegSegment = EveryRule<HillyEnergy, HillyBattery, 1>;

// These features need no rule but that of the first load dimension.
inline constexpr Features kPlainFeatures{
    Feature::capacity,  Feature::volumes, Feature::open_routes,   Feature::matrix,         Feature::several_vehicles,
    Feature::asymmetry, Feature::prices,  Feature::several_types, Feature::several_depots, Feature::optional_stops};

// Calls work.operator()<S>() with the smallest segment that models the problem.
template <class Work>
auto with_segment_for(const Instance& instance, const Work& work) {
    const auto needs_only = [&](Features more) { return instance.features.within(kPlainFeatures | more); };
    constexpr Features roads{Feature::max_distance, Feature::forbidden_legs};
    if (needs_only({})) return work.template operator()<PlainSegment>();
    if (needs_only({Feature::pickups})) return work.template operator()<PickupSegment>();
    if (needs_only(roads)) return work.template operator()<RoadSegment>();
    if (needs_only(roads | Features{Feature::pickups})) return work.template operator()<PickupRoadSegment>();
    if (needs_only({Feature::times, Feature::site_dependency})) return work.template operator()<TimedSegment>();
    if (instance.load_dimensions.size() > 2) return work.template operator()<FullSegment>();
    if (instance.features.any_of(kOwnLegFeatures)) return work.template operator()<OwnLegSegment>();
    return work.template operator()<DaySegment>();
}

// The same with fewer choices, for work that is too light to be worth compiling for every segment.
template <class Work>
auto with_coarse_segment_for(const Instance& instance, const Work& work) {
    constexpr Features light{Feature::pickups, Feature::max_distance, Feature::forbidden_legs};
    if (instance.features.within(kPlainFeatures)) return work.template operator()<PlainSegment>();
    if (instance.features.within(kPlainFeatures | light)) return work.template operator()<PickupRoadSegment>();
    return work.template operator()<FullSegment>();
}

}  // namespace emvrp
