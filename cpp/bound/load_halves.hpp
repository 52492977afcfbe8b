// A tour that both delivers and collects, as two tours: one that only delivers, and one that only collects. They share
// the vehicle's weight, so the costs of their optima add up to no more than its own.
#pragma once

#include <array>
#include <optional>

#include "model/instance.hpp"

namespace emvrp::bound {

// Nothing unless one vehicle serves every stop, and some stops lower its load while others raise it.
std::optional<std::array<Instance, 2>> load_halves(const Instance& instance);

}  // namespace emvrp::bound
