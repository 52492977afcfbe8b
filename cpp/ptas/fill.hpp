// What both tables share: the bottom-up order of Algorithm 2, and the walk back down.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "ptas/quadtree.hpp"
#include "ptas/tuning.hpp"
#include "support/control.hpp"

namespace emvrp::ptas {

// The ends of the tour, as a portion's `first` or `last`. Other ends are portals or sites.
inline constexpr int kTourStart = -1;
inline constexpr int kTourEnd = -2;

// A recipe says how an entry's portions are strung from those of its two children's entries, which are
// numbered left then right. A step is 4 x that number, plus these flags.
using Step = std::uint16_t;
inline constexpr int kReversed = 1;
inline constexpr int kEndsPortion = 2;

struct BackPointer {
    int left = 0;
    int right = 0;
};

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
    std::vector<Point> portals;  // where the trace's portals are
    std::string passed_limit;    // if that is why it is not finished
};

// Calls fill(cell, worker) for every cell, children first, with subtrees on threads.
void bottom_up(const Quadtree& tree, Control& control, const std::function<void(int, int)>& fill);

// Follows back_pointer(cell, entry) from the root's entry. describe(cell, entry, trace) then appends each cell's
// portions or steps, children first.
Trace trace_back(const Quadtree& tree, int root_entry, const std::function<BackPointer(int, int)>& back_pointer,
                 const std::function<void(int, int, Trace&)>& describe);

}  // namespace emvrp::ptas
