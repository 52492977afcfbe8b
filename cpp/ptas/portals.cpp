#include "ptas/portals.hpp"

#include <bit>
#include <cstdint>

namespace emvrp::ptas {
namespace {

constexpr double kBytesPerPortal = 100;  // for each cell and each of its m

int affordable_portals(const Quadtree& tree, const Lightness& lightness) {
    require_memory(kBytesPerPortal * (count(tree.cells) - 1) * lightness.portals, lightness);
    return lightness.portals;
}

}  // namespace

void require_memory(double bytes, const Lightness& lightness) {
    if (bytes > lightness.memory_limit) throw LimitError("needs too much memory");
}

Portals::Portals(const Quadtree& tree, int per_side) : around_(tree.cells.size()) {
    for (int index = tree.root(); index >= 0; --index) {
        const Cell& cell = tree.cells[index];
        if (cell.is_leaf()) continue;
        const Cell& upper = tree.cells[cell.right];
        const Point corner{static_cast<double>(upper.low[0]) - 0.5, static_cast<double>(upper.low[1]) - 0.5};
        for (const int portal : around_[index]) {
            const bool lower = cell.is_square() ? places_[portal].x < corner.x : places_[portal].y < corner.y;
            around_[lower ? cell.left : cell.right].push_back(portal);
        }
        // Portal j is at (j + 1/3) / m of a side that is an even power of two, else at (j + 2/3) / m.
        // Halving a side then keeps its portals, for any m, and none falls on a corner.
        const auto side = static_cast<std::uint64_t>(upper.extent[0]);
        const double offset = std::countr_zero(side) % 2 == 0 ? 1.0 / 3 : 2.0 / 3;
        const int arms = cell.is_square() ? 2 : 1;
        arm_lengths_.insert(arm_lengths_.end(), arms, static_cast<double>(side));
        for (int step = 0; step < arms * per_side; ++step) {
            const double along = (step + offset) * static_cast<double>(side) / per_side;
            owner_.push_back(index);
            lower_.push_back(cell.left);
            arm_.push_back(count(places_) / per_side);
            around_[cell.left].push_back(count(places_));
            around_[cell.right].push_back(count(places_));
            places_.push_back(cell.is_square() ? Point{corner.x, corner.y + along} : Point{corner.x + along, corner.y});
        }
    }
    leaf_behind_.resize(2 * places_.size());
    for (int index = 0; index <= tree.root(); ++index) {
        if (!tree.cells[index].is_leaf()) continue;
        for (const int portal : around_[index]) leaf_behind_[gate_into(index, portal)] = index;
    }
}

Dissection::Dissection(const Sites& instance, GridPoint shift, const Lightness& rules)
    : sites(instance),
      lightness(rules),
      tree(instance, shift, true),
      portals(tree, affordable_portals(tree, rules)),
      leaf_of(size()) {
    for (int index = 0; index <= tree.root(); ++index) {
        if (tree.cells[index].is_leaf() && site_in(index) >= 0) leaf_of[site_in(index)] = index;
    }
}

}  // namespace emvrp::ptas
