// What both tables share: the bottom-up order of Algorithm 2, and the walk back down.
#pragma once

#include <functional>
#include <vector>

#include "model/control.hpp"
#include "ptas/quadtree.hpp"
#include "ptas/table.hpp"

namespace emvrp::ptas {

// The outcome of one shift. The trace lists the winning entry of every cell, children before parents.
struct Run {
    bool finished = false;
    double cost = kInfinity;  // in grid units; infinite if the shift has no light tour
    std::vector<int> table_sizes;

    // A leaf is its number of portions, then (first, site or -1, last) for each.
    // A join is minus its number of steps, less one, then its recipe.
    std::vector<int> trace;
    std::vector<Point> portals;  // complete table only: where the trace's portals are
};

// Calls fill(cell, worker) for every cell, children first, with subtrees on threads.
void bottom_up(const Quadtree& tree, Control& control, const std::function<void(int, int)>& fill);

// Follows the back-pointers from the root's entry. describe_leaf(cell, entry, trace) appends a leaf.
Run trace_back(const Quadtree& tree, const std::vector<Table>& tables, int root_entry,
               const std::function<void(int, int, std::vector<int>&)>& describe_leaf);

}  // namespace emvrp::ptas
