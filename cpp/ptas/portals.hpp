// Where a light tour may cross. Splitting a square draws four arms from its centre, each the side of two
// quarters.
#pragma once

#include <vector>

#include "ptas/quadtree.hpp"

namespace emvrp::ptas {

// An arm has m portals. Every smaller square along it has m of its own on that side, which include the arm's,
// so a light tour is one that crosses each arm at its portals only, and at most r times.
class Portals {
public:
    Portals(const Quadtree& tree, int per_side);

    [[nodiscard]] int arm(int portal) const { return arm_[portal]; }
    [[nodiscard]] const std::vector<Point>& places() const { return places_; }
    [[nodiscard]] const std::vector<int>& around(int cell) const { return around_[cell]; }

    // Whether the portal lies between the cell's two parts.
    [[nodiscard]] bool divides(int cell, int portal) const { return portal >= 0 && owner_[portal] == cell; }

private:
    std::vector<int> arm_;
    std::vector<Point> places_;
    std::vector<int> owner_;
    std::vector<std::vector<int>> around_;
};

}  // namespace emvrp::ptas
