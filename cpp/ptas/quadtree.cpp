#include "ptas/quadtree.hpp"

#include <algorithm>

namespace emvrp::ptas {
namespace {

int split(Quadtree& tree, const Sites& sites, Cell cell, bool keep_empty) {
    if (cell.sites() > 1 || (keep_empty && !cell.is_square())) {
        const int axis = cell.is_square() ? 0 : 1;
        Cell lower = cell;
        lower.extent[axis] /= 2;
        Cell upper = lower;
        upper.low[axis] += lower.extent[axis];
        const auto middle = std::partition(tree.order.begin() + cell.begin, tree.order.begin() + cell.end,
                                           [&](int site) { return sites.points[site][axis] < upper.low[axis]; });
        lower.end = upper.begin = static_cast<int>(middle - tree.order.begin());
        if (!keep_empty && lower.sites() == 0) return split(tree, sites, upper, keep_empty);
        if (!keep_empty && upper.sites() == 0) return split(tree, sites, lower, keep_empty);
        cell.left = split(tree, sites, lower, keep_empty);
        cell.right = split(tree, sites, upper, keep_empty);
    }
    tree.cells.push_back(cell);
    return tree.root();
}

}  // namespace

Quadtree::Quadtree(const Sites& sites, GridPoint shift, bool keep_empty) : order(sequence(0, count(sites.points))) {
    cells.reserve(2 * order.size());
    split(*this, sites, {{-shift[0], -shift[1]}, {2 * sites.span, 2 * sites.span}, 0, count(order)}, keep_empty);
}

}  // namespace emvrp::ptas
