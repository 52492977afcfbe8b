#include "ptas/budgeted/surroundings.hpp"

#include <algorithm>

namespace emvrp::ptas {

Surroundings::Surroundings(const Sites& sites, const Outlook& outlook, const Quadtree& tree)
    : sites_(sites), prices_(outlook.prices), tree_(tree), extents_(tree.cells.size()), rank_(tree.order.size()) {
    for (int at = 0; at < count(tree.order); ++at) rank_[tree.order[at]] = at;
    for (int index = 0; index < count(tree.cells); ++index) {
        const Cell& cell = tree.cells[index];
        if (cell.is_leaf()) {
            const int site = tree.order[cell.begin];
            extents_[index] = {sites.place(site), sites.place(site), prices_[site], outlook.shares[site]};
            continue;
        }
        Extent& a = extents_[cell.left];
        Extent& b = extents_[cell.right];
        a.parent = b.parent = index;
        extents_[index] = {{std::min(a.low.x, b.low.x), std::min(a.low.y, b.low.y)},
                           {std::max(a.high.x, b.high.x), std::max(a.high.y, b.high.y)},
                           std::min(a.lowest_price, b.lowest_price),
                           a.share + b.share};
    }
}

void Surroundings::look(int site, int cell, std::array<double, 2>& best) const {
    const Point from = sites_.place(site);
    const auto reach = [&](int index) {
        const Extent& extent = extents_[index];
        const Point nearest{std::clamp(from.x, extent.low.x, extent.high.x),
                            std::clamp(from.y, extent.low.y, extent.high.y)};
        return straight_line(from, nearest) + extent.lowest_price;
    };
    const auto descend = [&](const auto& self, int index, double offer) -> void {
        if (offer >= best[1]) return;
        const Cell& here = tree_.cells[index];
        if (here.is_leaf()) {
            best = {std::min(best[0], offer), std::max(best[0], offer)};
            return;
        }
        const double left = reach(here.left);
        const double right = reach(here.right);
        self(self, left <= right ? here.left : here.right, std::min(left, right));
        self(self, left <= right ? here.right : here.left, std::max(left, right));
    };
    descend(descend, cell, reach(cell));
}

std::array<double, 2> Surroundings::ways_out(int site, int cell) const {
    std::array<double, 2> best{kInfinity, kInfinity};
    for (int child = cell; extents_[child].parent >= 0; child = extents_[child].parent) {
        const Cell& parent = tree_.cells[extents_[child].parent];
        look(site, parent.left == child ? parent.right : parent.left, best);
    }
    if (best[1] == kInfinity) best[1] = best[0];
    return {(best[0] - prices_[site]) / 2, (best[1] - prices_[site]) / 2};
}

}  // namespace emvrp::ptas
