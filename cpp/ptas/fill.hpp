// What both tables share: the bottom-up order of Algorithm 2, and the walk back down.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "ptas/quadtree.hpp"
#include "ptas/table.hpp"
#include "ptas/tuning.hpp"
#include "support/control.hpp"

namespace emvrp::ptas {

// A portion in a leaf: its first portal, the site that it serves and its last portal. Each is negative if there is
// none.
using LeafPortion = std::array<int, 3>;

// The winning entry of every cell, children before parents. A leaf has portions, and a join has a recipe.
struct Trace {
    std::vector<bool> is_leaf;
    std::vector<int> sizes;  // how many of the next portions, or of the next steps, each cell has
    std::vector<LeafPortion> portions;
    std::vector<Step> steps;
};

// The outcome of one shift.
struct Filling {
    bool finished = false;
    double cost = kInfinity;  // in grid units; infinite if the shift has no light tour
    std::vector<int> table_sizes;
    Trace trace;
    std::vector<Point> portals;  // complete table only: where the trace's portals are
};

// Calls fill(cell, worker) for every cell, children first, with subtrees on threads.
void bottom_up(const Quadtree& tree, Control& control, const std::function<void(int, int)>& fill);

// Follows the back-pointers from the root's entry. describe_leaf(cell, entry, portions) appends a leaf's.
Filling trace_back(const Quadtree& tree, const std::vector<Table>& tables, int root_entry,
                   const std::function<void(int, int, std::vector<LeafPortion>&)>& describe_leaf);

}  // namespace emvrp::ptas
