// Takes optional stops back for another try, and leaves out those that do not pay.
#pragma once

#include <vector>

#include "model/neighbours.hpp"
#include "search/fleet/audit.hpp"

namespace emvrp::search::fleet {

// Up to `most` of the stop and its neighbours.
template <class S>
void take_skipped_near(Plan<S>& plan, const Neighbours& neighbours, int stop, int most, std::vector<int>& taken) {
    const auto near = neighbours[stop];
    for (int at = -1; at < count(near) && most > 0; ++at) {
        const int other = at < 0 ? stop : near[at];
        if (!plan.skipped.has(other)) continue;
        plan.skipped.toggle(other);
        taken.push_back(other);
        --most;
    }
}

template <class S>
void skip_if_cheaper(Plan<S>& plan, int stop) {
    const auto [index, place] = plan.seat(stop);
    if (index < 0 || plan.skip_charge(stop) == kInfinity) return;
    const auto& vehicle = plan[index];
    const auto& before = vehicle.joints[place - 1];
    const auto& after = vehicle.joints[place];
    const RouteEnds<S> rest{before.leg.from, after.leg.to, before.head, after.tail};
    const double change = vehicle.stops() == 1
                              ? -plan.charge(vehicle)
                              : plan.change_to(vehicle, *vehicle.type, rest.joined(plan.instance, *vehicle.type));
    if (!(change + plan.skip_charge(stop) < 0)) return;
    std::vector<int> out;
    const Seat seat{index, place};
    apply_move(plan, change, [&] { plan.remove(seat.vehicle, seat.place, seat.place + 1, out); });
    plan.skipped.toggle(stop);
}

}  // namespace emvrp::search::fleet
