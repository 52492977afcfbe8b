// The edge exchanges: 2-opt within a route (Croes 1958), and 2-opt* between two routes (Potvin and Rousseau 1995).
//
// They move whole heads and tails, which ruin and recreate cannot do. Each `try_` function draws one move, and returns
// whether its delta is below the threshold. If it is not, the caller must roll the plan back.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <span>
#include <utility>

#include "search/fleet/moves/type_change.hpp"

namespace emvrp::search::fleet {

// Reverses the stops between two cuts of one route. A cut is made after its position.
template <class S>
Move<1, 3> two_opt(const Plan<S>& plan, Position u, Position v) {
    if (u.index > v.index) std::swap(u, v);
    const Subsequence middle{.vehicle = u.vehicle, .after = u.index, .up_to = v.index, .backward = true};
    const Proposal<3> route{u.vehicle, plan[u.vehicle].type, {head_of(u), middle, tail_of(plan, v)}};
    return {.proposals = {route}, .removed_length = plan.leg_after(u).length + plan.leg_after(v).length};
}

// Swaps the tails of two routes.
template <class S>
Move<2, 2> two_opt_star(const Plan<S>& plan, Position u, Position v) {
    const Proposal<2> first{u.vehicle, plan[u.vehicle].type, {head_of(u), tail_of(plan, v)}};
    const Proposal<2> second{v.vehicle, plan[v.vehicle].type, {head_of(v), tail_of(plan, u)}};
    return {.proposals = {first, second}, .removed_length = plan.leg_after(u).length + plan.leg_after(v).length};
}

// The other form of 2-opt*, which makes one route of the two heads and one of the two tails.
template <class S>
Move<2, 2> head_to_head(const Plan<S>& plan, Position u, Position v) {
    const Proposal<2> heads{u.vehicle, plan[u.vehicle].type, {head_of(u), head_of(v).reversed()}};
    const Proposal<2> tails{v.vehicle, plan[v.vehicle].type, {tail_of(plan, v).reversed(), tail_of(plan, u)}};
    return {.proposals = {heads, tails}, .removed_length = plan.leg_after(u).length + plan.leg_after(v).length};
}

// A heuristic filter, which guesses from the lengths of the new legs that the delta would pass the threshold.
template <class S, std::size_t Vehicles, std::size_t Parts>
bool looks_too_long(const Plan<S>& plan, const Move<Vehicles, Parts>& move, double threshold) {
    const auto first_stop = [&](const Subsequence& part) { return plan[part.vehicle].stop_at(part.index(0)); };
    double added_length = 0;
    for (const auto& [vehicle, type, parts] : move.proposals) {
        for (std::size_t i = 1; i < Parts; ++i) {
            const int from = parts[i - 1].stops() == 0 ? plan.ends(*type).from : first_stop(parts[i - 1].reversed());
            const int to = parts[i].stops() == 0 ? plan.ends(*type).to : first_stop(parts[i]);
            added_length += S::leg(plan.instance, *type, from, to).length;
        }
    }
    const double surplus = added_length - tuning::kAddedLengthFactor * move.removed_length;
    return move.proposals[0].type->empty_cost * surplus > threshold;
}

// A second filter, for 2-opt*. It is true if a new route, in any order, has more excess than either route has now.
template <class S>
bool increases_excess(const Plan<S>& plan, const Move<2, 2>& move) {
    const auto cached = [&](const Subsequence& part) -> const S& {
        const auto& vehicle = plan[part.vehicle];
        EMVRP_CHECK(part.after == 0 || part.up_to == vehicle.stops());
        return part.after == 0 ? vehicle.cache[part.up_to].prefix : vehicle.cache[part.after].suffix;
    };
    const auto& first_excess = plan[move.proposals[0].vehicle].excess;
    const auto& second_excess = plan[move.proposals[1].vehicle].excess;
    for (const auto& [vehicle, type, parts] : move.proposals) {
        const auto unavoidable = S::min_excess(*type, cached(parts[0]), cached(parts[1]));
        for (int rule = 0; rule < S::kRules; ++rule) {
            if (unavoidable[rule] > std::max(first_excess[rule], second_excess[rule])) return true;
        }
    }
    return false;
}

// With several types, the move is sometimes made first and judged after both routes have taken their best types.
template <class S>
bool try_two_opt_star(Plan<S>& plan, const Move<2, 2>& move, double threshold, Rng& rng) {
    if (!plan.instance.has(Feature::several_types) || !rng.chance(tuning::kTypeChangeAfterExchangeRate))
        return !increases_excess(plan, move) && try_move(plan, move, threshold);
    if (!try_move(plan, move, kInfinity)) return false;
    for (const auto& proposal : move.proposals) change_type_if_cheaper(plan, proposal.vehicle);
    return plan.delta() < threshold;
}

// 2-opt* with an unused vehicle, which takes the route's tail.
template <class S>
bool try_split_route(Plan<S>& plan, Position cut, double threshold, Rng& rng) {
    const VehicleType* type = random_spare_type(plan, rng);
    if (type == nullptr) return false;
    const int idle = plan.idle_vehicle();
    auto move = two_opt_star(plan, cut, {idle, 0});
    move.proposals[1].type = type;
    return try_move(plan, move, threshold);
}

// An exchange whose second cut is at a depot of a random route. It appends a head or a tail there, and so can merge
// two routes.
template <class S>
bool try_append(Plan<S>& plan, Position cut, double threshold, Rng& rng) {
    const int vehicle = rng.below(plan.vehicles());
    if (!plan[vehicle].in_use) return false;
    const Position end{vehicle, rng.below(2) == 0 ? 0 : plan[vehicle].stops()};
    const bool same_route = vehicle == cut.vehicle;
    const bool reverses = same_route || rng.chance(tuning::kHeadToHeadRate);
    if (reverses) cut.index -= rng.below(2);
    if (same_route) return std::abs(cut.index - end.index) > 1 && try_move(plan, two_opt(plan, cut, end), threshold);
    const auto move = reverses ? head_to_head(plan, cut, end) : two_opt_star(plan, cut, end);
    return try_two_opt_star(plan, move, threshold, rng);
}

// Draws a move at a routed stop. Most moves are granular: they create a leg between the stop and a neighbour.
template <class S>
bool try_edge_exchange(Plan<S>& plan, int stop, std::span<const int> neighbours, double threshold, Rng& rng) {
    using namespace tuning;
    Position u = plan.position(stop);
    Position v = plan.position(neighbours[rng.below(std::min(count(neighbours), kEdgeExchangeNeighbours))]);
    if (may_change_types(plan) && rng.chance(kTypeChangeAloneRate))
        return try_random_type(plan, u.vehicle, threshold, rng);
    if (rng.chance(kDepotMoveRate)) {
        if (rng.chance(kSplitRouteRate)) return try_split_route(plan, u, threshold, rng);
        return try_append(plan, u, threshold, rng);
    }
    if (!v.is_routed()) return false;

    const bool same_route = u.vehicle == v.vehicle;
    const bool reverses = same_route || rng.chance(kHeadToHeadRate);
    if (reverses) {
        // A reversal links the two stops if both cuts are after them, or if both are before them.
        const int shift = rng.below(2);
        u.index -= shift;
        v.index -= shift;
    } else {
        --v.index;  // The neighbour starts the tail that will follow the stop.
    }
    if (same_route) {
        const auto move = two_opt(plan, u, v);
        return std::abs(u.index - v.index) > 1 && !looks_too_long(plan, move, threshold) &&
               try_move(plan, move, threshold);
    }
    const auto move = reverses ? head_to_head(plan, u, v) : two_opt_star(plan, u, v);
    return !looks_too_long(plan, move, threshold) && try_two_opt_star(plan, move, threshold, rng);
}

}  // namespace emvrp::search::fleet
