// Move evaluation by concatenation (Vidal, Crainic, Gendreau and Prins 2014).
//
// A move proposes each new route as a list of subsequences of the present routes. Their segments are joined to price
// it, so no move needs to know which rules there are.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "search/fleet/audit.hpp"

namespace emvrp::search::fleet {

// A vehicle's stops at the indices (after, up_to]. There may be none.
struct Subsequence {
    int vehicle = 0;
    int after = 0;
    int up_to = 0;
    bool backward = false;

    [[nodiscard]] Subsequence reversed() const { return {vehicle, after, up_to, !backward}; }
    [[nodiscard]] int stops() const { return up_to - after; }

    // The index of the stop that is visited after `visited` others.
    [[nodiscard]] int index(int visited) const { return backward ? up_to - visited : after + 1 + visited; }
};

// A route that is cut after a position falls into a head and a tail.
inline Subsequence head_of(Position cut) { return {.vehicle = cut.vehicle, .after = 0, .up_to = cut.index}; }

template <class S>
Subsequence tail_of(const Plan<S>& plan, Position cut) {
    return {.vehicle = cut.vehicle, .after = cut.index, .up_to = plan[cut.vehicle].stops()};
}

// A new type and a new route for one vehicle.
template <std::size_t Parts>
struct Proposal {
    int vehicle = 0;
    const VehicleType* type = nullptr;
    std::array<Subsequence, Parts> parts;

    [[nodiscard]] Proposal reversed() const {
        Proposal reverse{vehicle, type, {}};
        std::ranges::transform(parts, reverse.parts.rbegin(), &Subsequence::reversed);
        return reverse;
    }
    [[nodiscard]] int stops() const {
        int total = 0;
        for (const Subsequence& part : parts) total += part.stops();
        return total;
    }
};

template <std::size_t Vehicles, std::size_t Parts>
struct Move {
    std::array<Proposal<Parts>, Vehicles> proposals;
    double removed_length = 0;  // of the legs that it cuts
};

template <class S>
[[gnu::noinline]] Stops stops_of(const Plan<S>& plan, std::span<const Subsequence> parts) {
    int size = 0;
    for (const Subsequence& part : parts) size += part.stops();
    Stops stops;
    stops.reserve(size);
    for (const Subsequence& part : parts) {
        for (int visited = 0; visited < part.stops(); ++visited)
            stops.push_back(plan[part.vehicle].stop_at(part.index(visited)));
    }
    return stops;
}

// The segment of a whole route, with its depots. A head that starts the route and a tail that ends it come from the
// cache in O(1), if they keep their direction and type. Any other part is joined one stop at a time.
template <class S>
[[gnu::noinline]] S concatenate(const Plan<S>& plan, const VehicleType& type, std::span<const Subsequence> parts) {
    const Instance& instance = plan.instance;
    const bool symmetric = !instance.has(Feature::asymmetry);
    RouteEnds<S> ends = plan.ends(type);
    for (const Subsequence& part : parts) {
        if (part.stops() == 0) continue;
        const auto& vehicle = plan[part.vehicle];
        const auto* cache = vehicle.cache.data();
        const bool cache_applies = !part.backward && vehicle.type == &type;
        if (cache_applies && &part == &parts.front() && part.after == 0) {
            ends.head = cache[part.up_to].prefix;
            ends.from = vehicle.stop_at(part.up_to);
        } else if (cache_applies && &part == &parts.back() && part.up_to == vehicle.stops()) {
            ends.tail = cache[part.after].suffix;
            ends.to = vehicle.stop_at(part.after + 1);
        } else {
            const bool has_same_roads = !S::kOwnLegs || vehicle.type->distances == type.distances;
            for (int visited = 0; visited < part.stops(); ++visited) {
                const int index = part.index(visited);
                const int stop = vehicle.stop_at(index);
                const int old_leg = part.backward ? index : index - 1;
                const bool length_is_cached = visited > 0 && has_same_roads && (symmetric || !part.backward);
                const Leg leg = length_is_cached ? Leg{ends.from, stop, cache[old_leg].leg.length}
                                                 : S::leg(instance, type, ends.from, stop);
                ends.head = S::join(instance, type, ends.head, leg, S::visit(instance, type, stop));
                ends.from = stop;
            }
        }
    }
    S route = ends.joined(instance, type);
    route.track_charge(instance, type, [&] { return stops_of(plan, parts); });
    return route;
}

// Energy depends on the direction of a route, even with symmetric distances. This is false if the segment alone shows
// that the reverse is no cheaper and no nearer to being feasible.
template <class S>
bool reverse_may_be_better(const Plan<S>& plan, const VehicleType& type, const S& route) {
    return route.energy.may_be_cheaper_reversed(plan.instance, type) ||
           (S::kOrderMatters && route.excess(type) != S::min_excess(type, route, S()));
}

// Gives the proposal its cheaper direction, and returns its delta.
template <class S, std::size_t Parts>
double orient_and_price(const Plan<S>& plan, Proposal<Parts>& proposal) {
    const auto& vehicle = plan[proposal.vehicle];
    const VehicleType& type = *proposal.type;
    if (proposal.stops() == 0) return -plan.penalised_cost(vehicle);
    const S route = concatenate(plan, type, proposal.parts);
    const double delta = plan.delta_if(vehicle, type, route);
    if (!reverse_may_be_better(plan, type, route)) return delta;
    const double reverse_delta = plan.delta_if(vehicle, type, concatenate(plan, type, proposal.reversed().parts));
    if (!(reverse_delta < delta)) return delta;
    proposal = proposal.reversed();
    return reverse_delta;
}

// Applies the move, with each route in its cheaper direction, if its delta is below the threshold.
template <class S, std::size_t Vehicles, std::size_t Parts>
[[gnu::noinline]] bool try_move(Plan<S>& plan, Move<Vehicles, Parts> move, double threshold) {
    double delta = 0;
    for (auto& proposal : move.proposals) delta += orient_and_price(plan, proposal);
    if (!(delta < threshold)) return false;  // This form also rejects NaN, which costs that overflow can produce.
    std::array<Stops, Vehicles> routes;
    for (std::size_t i = 0; i < Vehicles; ++i) routes[i] = stops_of(plan, move.proposals[i].parts);
    apply_move(plan, delta, [&] {
        for (std::size_t i = 0; i < Vehicles; ++i)
            plan.replace(move.proposals[i].vehicle, *move.proposals[i].type, routes[i]);
    });
    return true;
}

template <class S>
void reverse_if_cheaper(Plan<S>& plan, int vehicle) {
    const VehicleType& type = *plan[vehicle].type;
    if (plan[vehicle].stops() < 2 || !reverse_may_be_better(plan, type, plan[vehicle].segment)) return;
    const std::array reverse{tail_of(plan, {vehicle, 0}).reversed()};
    const double delta = plan.delta_if(plan[vehicle], type, concatenate(plan, type, reverse));
    if (delta < 0) apply_move(plan, delta, [&] { plan.replace(vehicle, type, stops_of(plan, reverse)); });
}

}  // namespace emvrp::search::fleet
