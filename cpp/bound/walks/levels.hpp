// Residual demand in whole units. Their number depends on the time allowed, never on the user's unit of
// weight.
#pragma once

#include <vector>

#include "bound/delivery_view.hpp"

namespace emvrp::bound {

struct Levels {
    // About `wanted` levels, or fewer if the demands have a common divisor that needs no more.
    Levels(const DeliveryView& view, int wanted);

    std::vector<int> units;     // of each stop, at least 1
    int total = 0;              // of all stops
    int top = 0;                // no route has more
    std::vector<double> mass;   // no vehicle with this many units still to serve is lighter
    std::vector<double> extra;  // the view's, plus a bound on carrying what was rounded away
    bool exact = false;
};

}  // namespace emvrp::bound
