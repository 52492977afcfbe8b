// Hands a route's tail to a vehicle that was not in use.
#pragma once

#include "search/fleet/moves/retype.hpp"
#include "search/fleet/moves/swap_tails.hpp"

namespace emvrp::search::fleet {

template <class S>
bool try_split(Plan<S>& plan, Seat cut, double allowed, Rng& rng) {
    const VehicleType* type = random_spare_type(plan, rng);
    if (type == nullptr) return false;
    const int idle = plan.idle_vehicle();
    auto move = swap_tails(plan, cut, {idle, 0});
    move.proposals[1].type = type;
    return make_if_below(plan, move, allowed);
}

}  // namespace emvrp::search::fleet
