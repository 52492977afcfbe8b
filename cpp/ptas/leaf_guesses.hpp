// Step 4 of Algorithm 2 in a leaf: every way for a light tour to cross it.
#pragma once

#include <functional>
#include <span>

#include "model/portion.hpp"
#include "ptas/portals.hpp"

namespace emvrp::ptas {

// Calls guessed(portions, serving) for each. The first `serving` portions touch the leaf's site, which is -1
// in an empty leaf, and the others pass straight from portal to portal.
void guess_leaf(const Sites& sites, const Portals& portals, int cell, int site, int crossings,
                const std::function<void(std::span<const Portion>, int)>& guessed);

}  // namespace emvrp::ptas
