// What an open end of a portion must expect to pay for leaving its cell.
#pragma once

#include <array>
#include <vector>

#include "ptas/budgeted/budgeted.hpp"

namespace emvrp::ptas {

class Surroundings {
public:
    Surroundings(const Sites& sites, const Outlook& outlook, const Quadtree& tree);

    // A site's part of a leg's length. The two parts add up to the length.
    [[nodiscard]] double half_leg(int site, int other, double length) const {
        return (length + prices_[other] - prices_[site]) / 2;
    }

    // The site's part of its two cheapest legs out of the cell, the cheaper first.
    [[nodiscard]] std::array<double, 2> ways_out(int site, int cell) const;

    [[nodiscard]] bool inside(int site, int cell) const {
        return rank_[site] >= tree_.cells[cell].begin && rank_[site] < tree_.cells[cell].end;
    }
    [[nodiscard]] double share(int cell) const { return extents_[cell].share; }

private:
    struct Extent {
        Point low;
        Point high;
        double lowest_price = 0;
        double share = 0;
        int parent = -1;
    };

    void look(int site, int cell, std::array<double, 2>& best) const;

    const Sites& sites_;
    const std::vector<double>& prices_;
    const Quadtree& tree_;
    std::vector<Extent> extents_;
    std::vector<int> rank_;
};

}  // namespace emvrp::ptas
