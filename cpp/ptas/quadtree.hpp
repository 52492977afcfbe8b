// The shifted quadtree of Algorithm 2, step 1, with each square cut into halves and each half into quarters.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "model/distances.hpp"

namespace emvrp::ptas {

using GridPoint = std::array<std::int64_t, 2>;

// The rounded instance of Algorithm 1. Stops on one grid point are one site, and site 0 holds the depot.
struct Sites {
    std::vector<GridPoint> points;  // distinct, in [0, span)
    std::vector<double> demands;
    std::int64_t span = 1;  // a power of two
    double vehicle_weight = 0;
    bool closed = true;

    [[nodiscard]] Point place(int site) const {
        return {static_cast<double>(points[site][0]), static_cast<double>(points[site][1])};
    }
    [[nodiscard]] double total_demand() const { return std::accumulate(demands.begin(), demands.end(), 0.0); }
};

// A cell holds the grid points low <= p < low + extent. Its sides run half a unit outside them.
struct Cell {
    GridPoint low{};
    GridPoint extent{};
    int begin = 0;  // its sites are order[begin, end)
    int end = 0;
    int left = -1;  // the west half of a square, or the south quarter of a half
    int right = -1;

    [[nodiscard]] bool is_leaf() const { return left < 0; }
    [[nodiscard]] bool is_square() const { return extent[0] == extent[1]; }
    [[nodiscard]] int sites() const { return end - begin; }
};

struct Quadtree {
    // The root has side 2 x span and its corner at -shift, so no square wraps around.
    // Without `keep_empty`, a cell with one empty part is replaced by the other.
    Quadtree(const Sites& sites, GridPoint shift, bool keep_empty);

    std::vector<Cell> cells;  // children before parents, and each subtree contiguous
    std::vector<int> order;

    [[nodiscard]] int root() const { return count(cells) - 1; }
};

}  // namespace emvrp::ptas
