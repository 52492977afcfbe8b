// How a move names a new route: as pieces of the present ones. Their segments price it, under whatever rules.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>

#include "search/fleet/audit.hpp"

namespace emvrp::search::fleet {

// A vehicle's places from `from` to `to`, both included. It is driven backward if `to` is the smaller.
struct Piece {
    int vehicle = 0;
    int from = 0;
    int to = 0;

    [[nodiscard]] Piece reversed() const { return {vehicle, to, from}; }
    [[nodiscard]] Piece forward() const { return from <= to ? *this : reversed(); }
};

// What the vehicle would drive, from the depot to the depot.
template <std::size_t Size>
struct Proposal {
    int vehicle = 0;
    std::array<Piece, Size> pieces;

    [[nodiscard]] Proposal reversed() const {
        Proposal back{vehicle, {}};
        std::ranges::transform(pieces, back.pieces.rbegin(), &Piece::reversed);
        return back;
    }
};

// The two sides of a cut after a seat.
inline Piece head_of(Seat cut) { return {cut.vehicle, 0, cut.place}; }

template <class S>
Piece tail_of(const Plan<S>& plan, Seat cut) {
    return {cut.vehicle, cut.place + 1, plan[cut.vehicle].stops() + 1};
}

template <class S>
int node_at(const Plan<S>& plan, int vehicle, int place) {
    return place == 0 ? 0 : plan[vehicle].joints[place - 1].leg.to;
}

template <class S>
Leg leg_between(const Plan<S>& plan, Piece one, Piece next) {
    return plan.instance.leg(node_at(plan, one.vehicle, one.to), node_at(plan, next.vehicle, next.from));
}

// Of a head or a tail, in its own direction: O(1).
template <class S>
const S& cached_segment(const Plan<S>& plan, Piece piece) {
    const auto& vehicle = plan[piece.vehicle];
    EMVRP_CHECK(piece.from <= piece.to && (piece.from == 0 || piece.to > vehicle.stops()));
    if (piece.from > 0) return vehicle.joints[piece.from - 1].tail;
    return piece.to > vehicle.stops() ? vehicle.whole : vehicle.joints[piece.to].head;
}

// A piece that is driven backward takes time in proportion to its length.
template <class S>
S segment_of(const Plan<S>& plan, Piece piece) {
    const Instance& instance = plan.instance;
    const auto* joints = plan[piece.vehicle].joints.data();
    if (piece.from <= piece.to && (piece.from == 0 || piece.to > plan[piece.vehicle].stops()))
        return cached_segment(plan, piece);
    S segment = plan.visit(node_at(plan, piece.vehicle, piece.from));
    for (int place = piece.from; place < piece.to; ++place)
        segment = S::join(instance, segment, joints[place].leg, plan.visit(joints[place].leg.to));
    const bool same_legs = !instance.has(Feature::asymmetry);
    for (int place = piece.from - 1; place >= piece.to; --place) {
        const auto [to, from, length] = joints[place].leg;
        const Leg back = same_legs && from != 0 && to != 0 ? Leg{from, to, length} : instance.leg(from, to);
        segment = S::join(instance, segment, back, plan.visit(to));
    }
    return segment;
}

template <class S, std::size_t Size>
S segment_of(const Plan<S>& plan, const Proposal<Size>& proposal) {
    S route = segment_of(plan, proposal.pieces[0]);
    for (std::size_t at = 1; at < Size; ++at) {
        const Leg leg = leg_between(plan, proposal.pieces[at - 1], proposal.pieces[at]);
        route = S::join(plan.instance, route, leg, segment_of(plan, proposal.pieces[at]));
    }
    return route;
}

// False where it is plain that the reverse costs no less energy and breaks no rule by less.
template <class S>
bool may_gain_by_turning(const Plan<S>& plan, const S& route) {
    const Instance& instance = plan.instance;
    return !S::Cost::kMirrorSupport.models(instance.features) || route.energy.is_cheaper_in_mirror() ||
           (S::kOrderMatters && route.excess(instance) != S::least_excess(instance, route, plan.visit(0)));
}

// Turns the proposal to its cheaper direction, and gives the change in cost.
template <class S, std::size_t Size>
double price(const Plan<S>& plan, Proposal<Size>& proposal) {
    const S route = segment_of(plan, proposal);
    const double change = plan.change_to(plan[proposal.vehicle], route);
    if (!may_gain_by_turning(plan, route)) return change;
    const double turned = plan.change_to(plan[proposal.vehicle], segment_of(plan, proposal.reversed()));
    if (!(turned < change)) return change;
    proposal = proposal.reversed();
    return turned;
}

template <class S, std::size_t Size>
Route stops_of(const Plan<S>& plan, const Proposal<Size>& proposal) {
    Route route;
    int places = 0;
    for (const Piece& piece : proposal.pieces) places += std::abs(piece.to - piece.from) + 1;
    route.reserve(places);
    for (const auto& [vehicle, from, to] : proposal.pieces) {
        const int step = from <= to ? 1 : -1;
        for (int place = from; place != to + step; place += step) {
            if (const int node = node_at(plan, vehicle, place); node != 0) route.push_back(node);
        }
    }
    return route;
}

// A move that replaces whole routes, and the length of the legs that it cuts.
template <std::size_t Routes, std::size_t Size>
struct Reconnection {
    std::array<Proposal<Size>, Routes> proposals;
    double cut_length = 0;
};

// A quick guess from the lengths alone that the move would cost more than is allowed.
template <class S, std::size_t Routes, std::size_t Size>
bool looks_too_long(const Plan<S>& plan, const Reconnection<Routes, Size>& move, double allowed) {
    double added = 0;
    for (const auto& [vehicle, pieces] : move.proposals) {
        for (std::size_t at = 1; at < Size; ++at) added += leg_between(plan, pieces[at - 1], pieces[at]).length;
    }
    return S::Cost::of_empty(plan.instance, added - tuning::kLongerByUpTo * move.cut_length) > allowed;
}

// In any order of its stops, a new route would break some rule by more than either route does now.
template <class S>
bool worsens_a_rule(const Plan<S>& plan, const Reconnection<2, 2>& move) {
    const auto& one = plan[move.proposals[0].vehicle].excess;
    const auto& other = plan[move.proposals[1].vehicle].excess;
    for (const auto& [vehicle, pieces] : move.proposals) {
        const auto least = S::least_excess(plan.instance, cached_segment(plan, pieces[0].forward()),
                                           cached_segment(plan, pieces[1].forward()));
        for (int rule = 0; rule < S::kRules; ++rule) {
            if (least[rule] > std::max(one[rule], other[rule])) return true;
        }
    }
    return false;
}

// Makes the move, with each route in its cheaper direction, if the change in cost is below `allowed`.
template <class S, std::size_t Routes, std::size_t Size>
bool make_if_below(Plan<S>& plan, Reconnection<Routes, Size> move, double allowed) {
    double change = 0;
    for (auto& proposal : move.proposals) change += price(plan, proposal);
    if (!(change < allowed)) return false;
    std::array<Route, Routes> routes;
    for (std::size_t at = 0; at < Routes; ++at) routes[at] = stops_of(plan, move.proposals[at]);
    apply_move(plan, change, [&] {
        for (std::size_t at = 0; at < Routes; ++at) plan.replace(move.proposals[at].vehicle, routes[at]);
    });
    return true;
}

template <class S>
double length_after(const Plan<S>& plan, Seat cut) {
    return plan[cut.vehicle].joints[cut.place].leg.length;
}

}  // namespace emvrp::search::fleet
