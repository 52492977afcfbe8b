// Makes an exchange between two routes. Now and then they may also change their types to suit their new stops.
#pragma once

#include "search/fleet/moves/retype.hpp"

namespace emvrp::search::fleet {

// If it fails, the plan must be rolled back.
template <class S>
bool try_exchange(Plan<S>& plan, const Reconnection<2, 2>& move, double allowed, Rng& rng) {
    if (!plan.instance.has(Feature::several_types) || !rng.chance(tuning::kRetypedExchangeShare))
        return !worsens_a_rule(plan, move) && make_if_below(plan, move, allowed);
    if (!make_if_below(plan, move, kInfinity)) return false;
    for (const auto& proposal : move.proposals) retype_if_cheaper(plan, proposal.vehicle);
    return plan.change() < allowed;
}

}  // namespace emvrp::search::fleet
