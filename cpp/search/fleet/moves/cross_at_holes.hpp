// Between ruin and recreate, gives a route's tail to another ruined route or to a new one. With windows such a move
// seldom pays alone, since a few stops near the cuts are in its way.
#pragma once

#include <algorithm>
#include <span>

#include "search/fleet/moves/split.hpp"

namespace emvrp::search::fleet {

template <class S>
void cross_at_holes(Plan<S>& plan, std::span<const Seat> holes, double allowed, Rng& rng) {
    if (holes.empty()) return;
    // A second string may have shortened the route.
    const auto hole = [&](int at) {
        return Seat{holes[at].vehicle, std::min(holes[at].place, plan[holes[at].vehicle].stops())};
    };
    const Seat one = hole(0);
    if (!plan[one.vehicle].in_use) return;
    if (holes.size() == 1 || rng.chance(tuning::kSplitAtHoleShare)) {
        try_split(plan, one, allowed, rng);
    } else if (const Seat other = hole(1 + rng.below(count(holes) - 1)); plan[other.vehicle].in_use) {
        make_if_below(plan, swap_tails(plan, one, other), allowed);
    }
}

}  // namespace emvrp::search::fleet
