// Drives a whole route the other way, if that is cheaper.
#pragma once

#include "search/fleet/proposal.hpp"

namespace emvrp::search::fleet {

template <class S>
void turn_if_cheaper(Plan<S>& plan, int vehicle) {
    const VehicleType& type = *plan[vehicle].type;
    if (plan[vehicle].stops() < 2 || !may_gain_by_turning(plan, type, plan[vehicle].whole)) return;
    const std::array turned{Piece{vehicle, 0, plan[vehicle].stops(), true}};
    const double change = plan.change_to(plan[vehicle], type, segment_of(plan, type, turned));
    if (change < 0) apply_move(plan, change, [&] { plan.replace(vehicle, type, stops_of(plan, turned)); });
}

}  // namespace emvrp::search::fleet
