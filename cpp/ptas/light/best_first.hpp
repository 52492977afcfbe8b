// The cheapest (m, r)-light tour by A*, as a check on the paper. It is exponential in the sites.
#pragma once

#include "ptas/fill.hpp"
#include "ptas/portals.hpp"

namespace emvrp::ptas {

// The trace has one cell, with every leaf's portions in the tour's order.
Filling search_light_tour(const Sites& sites, GridPoint shift, const Lightness& lightness, Control& control);

}  // namespace emvrp::ptas
