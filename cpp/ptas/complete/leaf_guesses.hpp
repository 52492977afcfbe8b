// Step 4 of Algorithm 2 in a leaf: every way for a light tour to cross it.
#pragma once

#include "ptas/complete/cell_filler.hpp"

namespace emvrp::ptas {

// One portion serves the leaf's site, and the others pass straight from portal to portal. A further portion is tried
// only if the bounds admit those before it.
void guess_leaf(CellFiller& filler);

}  // namespace emvrp::ptas
