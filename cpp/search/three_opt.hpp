// The geometry of 2-opt and 3-opt moves: which legs may be cut, and the runs that the tour then consists of.
#pragma once

#include <algorithm>
#include <array>

#include "search/tour.hpp"

namespace emvrp::search {

// One end of a leg that a move removes. The leg is after place `cut`, and this end is at cut + side.
struct CutEnd {
    int cut = 0;
    int side = 0;

    [[nodiscard]] int place() const { return cut + side; }
    [[nodiscard]] CutEnd other() const { return {cut, 1 - side}; }
};

inline std::array<Run, 3> two_opt(int one_cut, int other_cut, int last) {
    const int low = std::min(one_cut, other_cut);
    const int high = std::max(one_cut, other_cut);
    return {{{0, low}, {high, low + 1}, {high + 1, last}}};
}

// A 3-opt move joins first to second, second's other end to third, and third's other end to first's.
// Two cuts on like sides leave a path, which only one side of the third closes. On unlike sides they leave a
// loop, which the third must open.
inline bool closes(CutEnd first, CutEnd second, CutEnd third) {
    const bool inside = (third.cut > first.cut) != (third.cut > second.cut);
    if (third.cut == first.cut || third.cut == second.cut) return false;
    if (first.side == second.side) return (third.side == first.side) == inside;
    return inside == ((first.side == 1) == (first.cut < second.cut));
}

inline std::array<Run, 4> three_opt(CutEnd first, CutEnd second, CutEnd third, int last) {
    const int a = std::min({first.cut, second.cut, third.cut});
    const int c = std::max({first.cut, second.cut, third.cut});
    const int b = first.cut + second.cut + third.cut - a - c;
    const std::array joined{first, second, second.other(), third, third.other(), first.other()};
    CutEnd after_head;
    CutEnd before_tail;
    for (unsigned at = 0; at < joined.size(); ++at) {
        if (joined[at].cut == a && joined[at].side == 0) after_head = joined[at ^ 1U];
        if (joined[at].cut == c && joined[at].side == 1) before_tail = joined[at ^ 1U];
    }
    if (after_head.cut == b && after_head.side == 0) return {{{0, a}, {b, a + 1}, {c, b + 1}, {c + 1, last}}};
    const Run lead = after_head.cut == c ? Run{c, b + 1} : Run{b + 1, c};
    const Run trail = before_tail.cut == a ? Run{b, a + 1} : Run{a + 1, b};
    return {{{0, a}, lead, trail, {c + 1, last}}};
}

}  // namespace emvrp::search
