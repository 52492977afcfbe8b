// The minimum spanning tree over all pairs of stops, where an edge weighs its length plus both ends' prices.
#pragma once

#include <optional>
#include <vector>

#include "model/distances.hpp"
#include "support/control.hpp"
#include "support/spanning_tree.hpp"

namespace emvrp {

// Nothing if the run stops first.
std::optional<std::vector<Edge>> stop_tree(const Distances& distances, const std::vector<double>& prices,
                                           Control& control);

}  // namespace emvrp
