// A validated problem. Node 0 is the depot.
#pragma once

#include <vector>

#include "model/distances.hpp"

namespace emvrp {

struct Instance {
    Distances distances;
    std::vector<double> deliveries;
    std::vector<double> pickups;
    double vehicle_weight = 0;
    bool closed = true;
    int vehicles = 1;
    double capacity = kInfinity;      // with the tolerance for rounding already added
    double max_distance = kInfinity;  // likewise
    double service_distance = 0;      // what each stop counts toward max_distance

    [[nodiscard]] int size() const { return distances.size(); }
    [[nodiscard]] double net_demand(int stop) const { return deliveries[stop] - pickups[stop]; }

    // The depot and these stops, renumbered in that order, for a search of that many seconds.
    [[nodiscard]] Instance part(const std::vector<int>& stops, double seconds) const;

    // An open route goes home for free.
    [[nodiscard]] double leg(int from, int to) const { return to == 0 && !closed ? 0 : distances(from, to); }
};

}  // namespace emvrp
