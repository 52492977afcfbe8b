// Adjacent string removal, the ruin of SISR (Christiaens and Vanden Berghe 2020).
//
// A string is a run of consecutive stops. One is removed from each of a few routes that pass near a seed stop, which
// leaves slack in all of them in the same area. Unlike in the paper, a long route may lose a second string.
// `Solution` is a Plan or a LinkedSolution.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "model/neighbours.hpp"
#include "search/fleet/plan.hpp"
#include "support/portable_math.hpp"
#include "support/rng.hpp"

namespace emvrp::search::fleet {

// Removes a string that covers the position, and returns the position before it. A split string preserves some stops
// in its middle.
template <class Solution>
Position remove_string(Solution& solution, Position position, const tuning::Ruin& ruin, std::vector<int>& removed,
                       Rng& rng) {
    const int stops = solution[position.vehicle].stops();
    const int length =
        std::min(stops, 1 + static_cast<int>(rng.uniform() * std::min<double>(stops, ruin.longest_string)));
    int preserved = 0;
    if (length > 1 && length < stops && rng.chance(tuning::kSplitStringRate)) {
        const double geometric = portable_log(rng.uniform()) / portable_log(ruin.preserve_rate);
        preserved = std::min(stops - length, 1 + static_cast<int>(geometric));
    }
    const int span = length + preserved;
    const int lowest_begin = std::max(1, position.index - span + 1);
    const int highest_begin = std::min(position.index, stops - span + 1);
    const int begin = lowest_begin + rng.below(highest_begin - lowest_begin + 1);
    const int first_part = preserved > 0 ? 1 + rng.below(length - 1) : length;
    // The second part goes first, so that the indices of the first stay valid.
    solution.remove(position.vehicle, begin + first_part + preserved, begin + span, removed);
    solution.remove(position.vehicle, begin, begin + first_part, removed);
    return {position.vehicle, begin - 1};
}

// Appends the stops to `removed`, and the position before each route's first string to `gaps`.
template <class Solution>
void remove_strings(Solution& solution, const Neighbours& neighbours, int seed_stop, tuning::Ruin ruin,
                    double mean_route_stops, std::vector<int>& removed, std::vector<Position>& gaps, Rng& rng) {
    using namespace tuning;
    ruin.longest_string = std::clamp(mean_route_stops, 1.0, ruin.longest_string);
    // With this limit, the mean number of strings times their mean length is about `mean_removed`.
    const double string_limit = 4 * ruin.mean_removed / (1 + ruin.longest_string);
    const int strings = static_cast<int>(ruin.fewest_strings + rng.uniform() * (string_limit - ruin.fewest_strings));
    const auto nearest = neighbours[seed_stop];
    for (int rank = -1; rank < count(nearest) && count(solution.changed()) < strings; ++rank) {
        const Position position = solution.position(rank < 0 ? seed_stop : nearest[rank]);
        if (!position.is_routed()) continue;
        const bool is_ruined = std::ranges::find(solution.changed(), position.vehicle) != solution.changed().end();
        if (is_ruined) {
            const bool is_long = solution[position.vehicle].stops() >= kSecondStringMinStops;
            if (!is_long || !rng.chance(kSecondStringRate) || count(removed) > kSecondStringMaxRemoved) continue;
        }
        const Position gap = remove_string(solution, position, ruin, removed, rng);
        if (!is_ruined) gaps.push_back(gap);
    }
}

}  // namespace emvrp::search::fleet
