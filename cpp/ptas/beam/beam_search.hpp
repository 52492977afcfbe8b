// A beam search over the dynamic program of Algorithm 2: each cell keeps only its most promising entries. The docs and
// the command's output call it the budgeted table. It is our own heuristic, and carries no guarantee.
//
// It shares the quadtree and the bottom-up order with the paper. But its portions end at sites, not at portals, and are
// linked at their true distance, so its tour makes no detours. The portals only decide which entries count as alike,
// and r only limits a cell to 4r open endpoints. Distances must be symmetric, since portions are reversed.
#pragma once

#include <vector>

#include "ptas/dynamic_program.hpp"

namespace emvrp::ptas {

// What Held and Karp's (1970) spanning-tree relaxation says about the shortest tour. It is the same for every shift.
struct TourEstimate {
    TourEstimate(const Sites& sites, int iterations, Control& control);

    std::vector<double> penalties;      // the node penalties
    std::vector<double> length_shares;  // half the length of the tree's edges at each site
    double length = 0;                  // the sum of the shares
};

struct BeamOptions {
    int portals_per_side = 1;
    int max_crossings = 1;
    int width = 1;           // the most entries that a cell keeps
    bool needs_tour = true;  // The caller has none to fall back on.
};

// What differs from one pass to the next.
struct BeamPass {
    GridPoint shift{};
    int last_site = kDepotSite;  // the tour must end here, unless this is the depot
    std::vector<int> guide;      // an earlier tour that starts with the depot (see guide.hpp), or nothing
};

// Once the run is told to stop, the remaining cells keep one entry each, so there is always a tour. Only a
// run that is cancelled and needs no tour leaves the pass unfinished.
ShiftResult beam_search(const Sites& sites, const TourEstimate& estimate, const BeamPass& pass,
                        const BeamOptions& options, Control& control);

}  // namespace emvrp::ptas
