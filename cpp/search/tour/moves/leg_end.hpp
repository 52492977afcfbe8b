#pragma once

namespace emvrp::search::tour {

// One end of a leg that a move removes. The leg is after place `cut`, and this end is at cut + side.
struct LegEnd {
    int cut = 0;
    int side = 0;

    [[nodiscard]] int place() const { return cut + side; }
    [[nodiscard]] LegEnd other() const { return {cut, 1 - side}; }
};

}  // namespace emvrp::search::tour
