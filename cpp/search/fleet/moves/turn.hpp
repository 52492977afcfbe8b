// Drives a whole route the other way, if that is cheaper.
#pragma once

#include "search/fleet/proposal.hpp"

namespace emvrp::search::fleet {

template <class S>
void turn_if_cheaper(Plan<S>& plan, int vehicle) {
    if (!may_gain_by_turning(plan, plan[vehicle].whole)) return;
    const Proposal<1> turned{vehicle, {Piece{vehicle, plan[vehicle].stops() + 1, 0}}};
    const double change = plan.change_to(plan[vehicle], segment_of(plan, turned));
    if (change < 0) apply_move(plan, change, [&] { plan.replace(vehicle, stops_of(plan, turned)); });
}

}  // namespace emvrp::search::fleet
