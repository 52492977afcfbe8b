// Cuts two routes, and gives each the other's tail.
#pragma once

#include "search/fleet/proposal.hpp"

namespace emvrp::search::fleet {

template <class S>
Reconnection<2, 2> swap_tails(const Plan<S>& plan, Seat one, Seat other) {
    const Proposal<2> first{one.vehicle, plan[one.vehicle].type, {head_of(one), tail_of(plan, other)}};
    const Proposal<2> second{other.vehicle, plan[other.vehicle].type, {head_of(other), tail_of(plan, one)}};
    return {{first, second}, length_after(plan, one) + length_after(plan, other)};
}

}  // namespace emvrp::search::fleet
