// Reverses what lies between two cuts of one route.
#pragma once

#include <algorithm>

#include "search/fleet/proposal.hpp"

namespace emvrp::search::fleet {

// The cuts are at least two places apart.
template <class S>
Reconnection<1, 3> two_opt(const Plan<S>& plan, Seat one, Seat other) {
    if (one.place > other.place) std::swap(one, other);
    const Piece between{one.vehicle, one.place, other.place, true};
    return {{{{one.vehicle, plan[one.vehicle].type, {head_of(one), between, tail_of(plan, other)}}}},
            length_after(plan, one) + length_after(plan, other)};
}

}  // namespace emvrp::search::fleet
