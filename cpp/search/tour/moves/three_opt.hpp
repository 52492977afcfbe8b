// Removes three legs, and joins the slices up in another way.
#pragma once

#include <algorithm>
#include <array>

#include "search/tour/moves/leg_end.hpp"
#include "search/tour/tour.hpp"

namespace emvrp::search::tour {

// A 3-opt move joins first to second, second's other end to third, and third's other end to first's.
// Two cuts on like sides leave a path, which only one side of the third closes. On unlike sides they leave a
// loop, which the third must open.
inline bool closes(LegEnd first, LegEnd second, LegEnd third) {
    const bool inside = (third.cut > first.cut) != (third.cut > second.cut);
    if (third.cut == first.cut || third.cut == second.cut) return false;
    if (first.side == second.side) return (third.side == first.side) == inside;
    return inside == ((first.side == 1) == (first.cut < second.cut));
}

inline std::array<Slice, 4> three_opt(LegEnd first, LegEnd second, LegEnd third, int last) {
    const int a = std::min({first.cut, second.cut, third.cut});
    const int c = std::max({first.cut, second.cut, third.cut});
    const int b = first.cut + second.cut + third.cut - a - c;
    const std::array joined{first, second, second.other(), third, third.other(), first.other()};
    LegEnd after_head;
    LegEnd before_tail;
    for (unsigned at = 0; at < joined.size(); ++at) {
        if (joined[at].cut == a && joined[at].side == 0) after_head = joined[at ^ 1U];
        if (joined[at].cut == c && joined[at].side == 1) before_tail = joined[at ^ 1U];
    }
    if (after_head.cut == b && after_head.side == 0) return {{{0, a}, {b, a + 1}, {c, b + 1}, {c + 1, last}}};
    const Slice lead = after_head.cut == c ? Slice{c, b + 1} : Slice{b + 1, c};
    const Slice trail = before_tail.cut == a ? Slice{b, a + 1} : Slice{a + 1, b};
    return {{{0, a}, lead, trail, {c + 1, last}}};
}

}  // namespace emvrp::search::tour
