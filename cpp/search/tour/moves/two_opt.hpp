// Reverses what lies between two cuts.
#pragma once

#include <algorithm>
#include <array>

#include "search/tour/tour.hpp"

namespace emvrp::search::tour {

inline std::array<Slice, 3> two_opt(int one_cut, int other_cut, int last) {
    const int low = std::min(one_cut, other_cut);
    const int high = std::max(one_cut, other_cut);
    return {{{0, low}, {high, low + 1}, {high + 1, last}}};
}

}  // namespace emvrp::search::tour
