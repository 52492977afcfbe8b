// Algorithm 2 with every entry that could be part of the cheapest (m, r)-light tour.
#pragma once

#include "ptas/fill.hpp"
#include "ptas/portals.hpp"

namespace emvrp::ptas {

Filling fill_complete(const Sites& sites, GridPoint shift, const Lightness& lightness, Control& control);

}  // namespace emvrp::ptas
