// Joins a route's head or tail, which may be all of it, to an end of a random route. That may be its own.
#pragma once

#include <cstdlib>

#include "search/fleet/moves/exchange.hpp"
#include "search/fleet/moves/pair_heads.hpp"
#include "search/fleet/moves/swap_tails.hpp"
#include "search/fleet/moves/two_opt.hpp"
#include "support/rng.hpp"

namespace emvrp::search::fleet {

template <class S>
bool try_append(Plan<S>& plan, Seat seat, double allowed, Rng& rng) {
    const int vehicle = rng.below(plan.vehicles());
    if (!plan[vehicle].in_use) return false;
    const Seat end{vehicle, rng.below(2) * plan[vehicle].stops()};
    const bool within = vehicle == seat.vehicle;
    const bool heads = within || rng.chance(tuning::kHeadsShare);
    const Seat cut{seat.vehicle, seat.place - (heads ? rng.below(2) : 0)};
    if (within) return std::abs(cut.place - end.place) > 1 && make_if_below(plan, two_opt(plan, cut, end), allowed);
    const auto move = heads ? pair_heads(plan, cut, end) : swap_tails(plan, cut, end);
    return try_exchange(plan, move, allowed, rng);
}

}  // namespace emvrp::search::fleet
