// The kick: puts the slices between four random cuts in the opposite order.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "search/tour/tour.hpp"
#include "search/tour/tuning.hpp"
#include "support/rng.hpp"

namespace emvrp::search::tour {

// Ascending. They are mostly close along the tour, sometimes close in space, and sometimes anywhere.
inline std::optional<std::array<int, 4>> draw_bridge_cuts(const Tour& tour, Rng& rng) {
    using namespace tuning;
    const int last = tour.last();
    const double kind = rng.uniform();
    const int stride = std::min(kShortestStride << rng.below(kStrideDoublings), std::max(2, last / kStridesInTour));
    int place = rng.below(last);
    int node = tour.node(place);
    std::array<int, 4> cuts{};
    for (int& cut : cuts) {
        if (kind < kAnywhereShare) {
            place = rng.below(last);
        } else if (kind < kAnywhereShare + kNearInSpaceShare) {
            for (int hops = 1 + rng.below(kLongestHop); hops > 0; --hops) {
                const auto near = tour.problem().near(node);
                const int next = near.empty() ? node : near[rng.below(count(near))].node;
                node = next == last ? node : next;
            }
            place = tour.place(node) - rng.below(2);
        } else {
            place = (place + 1 + rng.below(stride)) % last;
        }
        cut = tour.can_cut_after(place) ? place : place + 1;
        if (!tour.can_cut_after(cut)) return std::nullopt;
    }
    std::ranges::sort(cuts);
    return cuts;
}

// Calls apply(slices), or returns false if the cuts that it drew allow no move.
template <class Apply>
bool double_bridge(const Tour& tour, Rng& rng, const Apply& apply) {
    const auto cuts = draw_bridge_cuts(tour, rng);
    if (!cuts) return false;
    const auto [a, b, c, d] = *cuts;
    const Slice head{0, a};
    const Slice tail{d + 1, tour.last()};
    const auto turned = [&](int from, int to) {
        return rng.chance(tuning::kTurnedShare) ? Slice{to, from} : Slice{from, to};
    };
    if (a < b && b < c && c < d) {
        apply(std::array{head, turned(c + 1, d), turned(b + 1, c), turned(a + 1, b), tail});
        return true;
    }
    const int middle = b > a ? b : c;
    if (middle == a || middle == d) return false;
    apply(std::array{head, turned(middle + 1, d), turned(a + 1, middle), tail});
    return true;
}

}  // namespace emvrp::search::tour
