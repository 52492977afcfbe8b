// Each stop's neighbours for the fleet search. With windows they are those that it could well follow or precede.
#pragma once

#include "model/instance.hpp"
#include "model/neighbours.hpp"

namespace emvrp::search::fleet {

Neighbours likely_neighbours(const Instance& instance, Control& control);

}  // namespace emvrp::search::fleet
