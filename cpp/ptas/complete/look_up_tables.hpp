// One bottom-up pass of Algorithm 2: the look-up tables of all cells, and the tour that the root's entry stands for.
#pragma once

#include <vector>

#include "ptas/complete/cell_filler.hpp"

namespace emvrp::ptas {

class LookUpTables {
public:
    // Fills the tables. Throws LimitError and ShiftStopped.
    explicit LookUpTables(TablePass& pass);

    [[nodiscard]] ShiftResult cheapest_tour() const;
    // The length of that tour. There must be one, and the pass must be ordered.
    [[nodiscard]] double tour_length() const { return tables_.back().totals(0, 0)->length; }

private:
    void fill(int index);

    // Each of these appends the entry to the trace, and returns its configuration.
    std::vector<PortionEnds> trace_leaf(int leaf, int entry, Trace& trace) const;
    std::vector<PortionEnds> trace_join(int cell, int entry, const std::vector<PortionEnds>& parts, Trace& trace) const;

    TablePass& pass_;
    const Quadtree& tree_;
    std::vector<CellTable> tables_;
    std::vector<std::vector<Step>> concatenations_;
};

}  // namespace emvrp::ptas
