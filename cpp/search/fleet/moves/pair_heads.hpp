// Cuts two routes, and makes one of the two heads and one of the two tails.
#pragma once

#include "search/fleet/proposal.hpp"

namespace emvrp::search::fleet {

template <class S>
Reconnection<2, 2> pair_heads(const Plan<S>& plan, Seat one, Seat other) {
    const Proposal<2> heads{one.vehicle, plan[one.vehicle].type, {head_of(one), head_of(other).reversed()}};
    const Proposal<2> tails{
        other.vehicle, plan[other.vehicle].type, {tail_of(plan, other).reversed(), tail_of(plan, one)}};
    return {{heads, tails}, length_after(plan, one) + length_after(plan, other)};
}

}  // namespace emvrp::search::fleet
