// Algorithm 2 with every entry that could be part of the cheapest (m, r)-light tour.
#pragma once

#include <atomic>
#include <cstdint>

#include "ptas/fill.hpp"

namespace emvrp::ptas {

inline constexpr int kMostCompleteCrossings = 12;

struct CompleteOptions {
    int portals = 2;
    int crossings = 1;
    double memory_limit = 0;  // bytes, for one shift
};

Filling fill_complete(const Sites& sites, GridPoint shift, const CompleteOptions& options, Control& control);

}  // namespace emvrp::ptas
