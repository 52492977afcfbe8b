// Hands a route to a vehicle of another type, which may start from another depot.
#pragma once

#include "search/fleet/proposal.hpp"
#include "support/rng.hpp"

namespace emvrp::search::fleet {

// The place after which the route's loop is cut most cheaply for the type's depots, and the length that this adds.
template <class S>
std::pair<double, int> nearest_cut(const Plan<S>& plan, int index, const VehicleType& type) {
    const Instance& instance = plan.instance;
    const auto& vehicle = plan[index];
    const int first = vehicle.stop_at(1);
    const int last = vehicle.stop_at(vehicle.stops());
    const auto to_depots = [&](int from, int to) {
        return instance.leg(from, type.end).length + instance.leg(type.start, to).length;
    };
    std::pair best{to_depots(last, first), 0};
    const double closing = instance.distances(last, first);
    for (int place = 1; place < vehicle.stops() && !instance.has(Feature::times); ++place) {
        const Leg& leg = vehicle.joints[place].leg;
        best = std::min(best, {closing + to_depots(leg.from, leg.to) - leg.length, place});
    }
    return {best.first - vehicle.joints.front().leg.length - vehicle.joints.back().leg.length, best.second};
}

template <class S>
[[gnu::noinline]] Proposal<2> retyped(const Plan<S>& plan, int vehicle, const VehicleType& type) {
    const Seat cut{vehicle, type.shares_depots(*plan[vehicle].type) ? 0 : nearest_cut(plan, vehicle, type).second};
    return {vehicle, &type, {tail_of(plan, cut), head_of(cut)}};
}

// To a random type. If that has no spare, a random vehicle of it takes this one's type in exchange.
template <class S>
bool try_any_type(Plan<S>& plan, int vehicle, double allowed, Rng& rng) {
    const std::vector<VehicleType>& types = plan.instance.types;
    const VehicleType& own = *plan[vehicle].type;
    const VehicleType& type = types[(own.index + 1 + rng.below(count(types) - 1)) % count(types)];
    if (!plan[vehicle].in_use) return false;
    if (plan.has_spare(type)) return make_if_below(plan, Reconnection<1, 2>{{retyped(plan, vehicle, type)}}, allowed);
    int partner = -1;
    for (int other = 0, seen = 0; other < plan.vehicles(); ++other) {
        if (plan[other].in_use && plan[other].type == &type && rng.below(++seen) == 0) partner = other;
    }
    return partner >= 0 &&
           make_if_below(plan, Reconnection<2, 2>{{retyped(plan, vehicle, type), retyped(plan, partner, own)}},
                         allowed);
}

// Tries the spare types with the same depots for which the present segment looks cheaper.
template <class S>
[[gnu::noinline]] void retype_if_cheaper(Plan<S>& plan, int index) {
    for (const VehicleType& type : plan.instance.types) {
        const auto& vehicle = plan[index];
        if (vehicle.in_use && plan.has_spare(type) && type.shares_depots(*vehicle.type) &&
            plan.change_to(vehicle, type, vehicle.whole) < 0)
            make_if_below(plan, Reconnection<1, 2>{{retyped(plan, index, type)}}, 0);
    }
}

// One that has a spare, or null.
template <class S>
const VehicleType* random_spare_type(const Plan<S>& plan, Rng& rng) {
    const VehicleType* drawn = nullptr;
    int seen = 0;
    for (const VehicleType& type : plan.instance.types) {
        if (!plan.has_spare(type)) continue;
        ++seen;
        if (seen == 1 || rng.below(seen) == 0) drawn = &type;
    }
    return drawn;
}

}  // namespace emvrp::search::fleet
