// The cost formula. On each leg, a vehicle of some type
//
//     uses the energy  (weight     + load_factor x load aboard) x distance,
//     which costs      (empty_cost + load_cost   x load aboard) x distance,
//
// and each route also costs the type's fixed_cost. No term is negative, so sums of them lose no precision by
// cancellation. The searches and the bounds that need only a part of the formula find that part here.
// hilly_energy.hpp adds the hills.
#pragma once

#include <algorithm>
#include <vector>

#include "model/instance.hpp"

namespace emvrp {

// Stands for the pickups of a problem that has none. It takes no memory and no arithmetic.
struct NoPickup {
    NoPickup() = default;
    explicit NoPickup(double /*zero*/) {}

    friend NoPickup operator+(NoPickup, NoPickup) { return {}; }
    friend NoPickup operator*(NoPickup, double) { return {}; }
    friend double operator+(double amount, NoPickup) { return amount; }
};

// The sums that decide the energy and the cost of a segment of a route. They treat the segment as if it were driven
// alone: it starts with its own deliveries aboard, and ends with its own pickups.
template <class Pickup = double>
struct Energy {
    double length = 0;
    double deliveries = 0;
#ifdef _MSC_VER  // MSVC ignores the standard attribute, to keep its ABI.
    [[msvc::no_unique_address]] Pickup pickups{};
#else
    [[no_unique_address]] Pickup pickups{};
#endif
    double carried = 0;  // the sum of load x distance over its legs

    static Energy visit(const Instance& instance, int stop) {
        return {.deliveries = instance.deliveries[stop], .pickups = static_cast<Pickup>(instance.pickups[stop])};
    }

    // The deliveries of `b` are carried through `a` and the leg, and the pickups of `a` through the leg and `b`.
    static Energy join(const Energy& a, double leg, const Energy& b) {
        const double distance_to_b = a.length + leg;
        return {.length = distance_to_b + b.length,
                .deliveries = a.deliveries + b.deliveries,
                .pickups = a.pickups + b.pickups,
                .carried = a.carried + b.carried + b.deliveries * distance_to_b + a.pickups * (leg + b.length)};
    }

    // The energy itself, which is what a battery has to supply.
    [[nodiscard]] double used(const VehicleType& type) const {
        return type.load_factor * carried + type.weight * length;
    }

    // The distance on flat ground over which a load takes as much energy as it does on this segment.
    [[nodiscard]] double carrying_length(const VehicleType& /*type*/) const { return length; }

    [[nodiscard]] double variable_cost(const VehicleType& type) const {
        return type.load_cost * carried + type.empty_cost * length;
    }
    [[nodiscard]] double cost(const VehicleType& type) const { return variable_cost(type) + type.fixed_cost; }

    // The cost of a whole route of this length that carries nothing.
    static double cost_without_load(const VehicleType& type, double length) {
        return type.fixed_cost + type.empty_cost * length;
    }

    // The cost of driving one unit of distance with this load aboard.
    static double cost_per_distance(const VehicleType& type, double load) {
        return type.empty_cost + type.load_cost * load;
    }

    // The load's share of the cost, for this much load x distance.
    static double carrying_cost(const VehicleType& type, double load_distance) {
        return type.load_cost * load_distance;
    }

    static bool cost_depends_on_load(const VehicleType& type) { return type.load_cost > 0; }

    // A type with the lowest of each of these types' prices. None of them drives any route for less.
    static VehicleType cheapest_of(const std::vector<VehicleType>& types) {
        VehicleType cheapest;
        cheapest.empty_cost = cheapest.load_cost = cheapest.fixed_cost = kInfinity;
        for (const VehicleType& type : types) {
            cheapest.empty_cost = std::min(cheapest.empty_cost, type.empty_cost);
            cheapest.load_cost = std::min(cheapest.load_cost, type.load_cost);
            cheapest.fixed_cost = std::min(cheapest.fixed_cost, type.fixed_cost);
        }
        return cheapest;
    }

    // What a route's cost gains if it goes from `head` to `tail` by way of `stop`, on the legs `there` and `onward`,
    // instead of the leg `direct`. Two joins would give the same, more slowly.
    static double of_insertion(const VehicleType& type, const Energy& head, double there, const Energy& stop,
                               double onward, const Energy& tail, double direct) {
        const double detour = there + onward - direct;
        const double load_distance = stop.deliveries * (head.length + there) + stop.pickups * (onward + tail.length);
        return cost_per_distance(type, tail.deliveries + head.pickups) * detour + carrying_cost(type, load_distance);
    }

    // What the cost of `tail` gains if it is preceded by a stop with this pickup, at the distance `leg`.
    static double of_prepending(const VehicleType& type, double pickup, double leg, const Energy& tail) {
        const Energy added{.length = leg, .carried = tail.deliveries * leg + pickup * (leg + tail.length)};
        return added.variable_cost(type);
    }

    // What joining a segment to another adds to the sum of their costs, as a linear function of the other segment. A
    // segment's load here is what the other must carry for it: the first one's pickups, or the second one's deliveries.
    struct JoinCost {
        double constant;
        double per_load;
        double per_length;
    };
    static JoinCost of_joining(const VehicleType& type, double length, double load, double leg) {
        return {.constant = cost_per_distance(type, load) * leg,
                .per_load = carrying_cost(type, length + leg),
                .per_length = carrying_cost(type, load)};
    }

    // A lower bound on what inserting this stop adds to any route: its delivery, carried straight from the depot. It
    // needs the triangle inequality, so it holds only for the problems that kMinInsertionSupport models.
    static constexpr Support kMinInsertionSupport{
        kSideConstraints | Features{Feature::capacity, Feature::pickups, Feature::open_routes,
                                    Feature::several_vehicles, Feature::volumes, Feature::prices,
                                    Feature::several_types, Feature::several_depots, Feature::optional_stops}};
    [[nodiscard]] double min_insertion_cost(const VehicleType& type, double from_depot) const {
        return carrying_cost(type, deliveries) * from_depot;
    }

    // Whether this whole route could cost less in reverse. If both directions drive the same legs, then together they
    // carry each load once round the route, so the reverse is cheaper only if this one does over half of the carrying.
    [[nodiscard]] bool may_be_cheaper_reversed(const Instance& instance, const VehicleType& type) const {
        constexpr double rounding = 1 + 1e-12;
        if (instance.has(Feature::asymmetry) || type.start != type.end) return true;
        return 2 * carried > (deliveries + pickups) * length * rounding && cost_depends_on_load(type);
    }
};

static_assert(sizeof(Energy<NoPickup>) < sizeof(Energy<double>));

}  // namespace emvrp
