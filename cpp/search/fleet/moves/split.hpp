// Hands a route's tail to a vehicle that was not in use.
#pragma once

#include "search/fleet/moves/swap_tails.hpp"

namespace emvrp::search::fleet {

template <class S>
bool try_split(Plan<S>& plan, Seat cut, double allowed) {
    const int spare = plan.spare_vehicle();
    return spare >= 0 && make_if_below(plan, swap_tails(plan, cut, {spare, 0}), allowed);
}

}  // namespace emvrp::search::fleet
