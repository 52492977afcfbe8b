// Finds sets of stops that the master's mixture of walks enters too seldom.
#pragma once

#include <vector>

#include "bound/walks/master.hpp"

namespace emvrp::bound {

// The most violated that the model lacks, up to `wanted`. Adds its seconds of work to `work`.
std::vector<Cut> violated_cuts(const WalkModel& model, const Master& master, int wanted, Rng& rng, double& work);

}  // namespace emvrp::bound
