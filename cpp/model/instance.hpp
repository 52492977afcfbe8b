// A validated problem. Node 0 is the depot.
#pragma once

#include <vector>

#include "model/distances.hpp"
#include "model/features.hpp"
#include "model/limit.hpp"

namespace emvrp {

using Route = std::vector<int>;  // stops in order, the depot left out

struct Leg {
    int from = 0;
    int to = 0;
    double length = 0;  // infinite if forbidden

    [[nodiscard]] bool forbidden() const { return length >= kInfinity; }

    // A forbidden leg breaks a rule of its own, and adds nothing to any sum.
    [[nodiscard]] double driven() const { return forbidden() ? 0 : length; }
};

struct Fleet {
    double vehicle_weight = 0;
    bool closed = true;
    int vehicles = 1;
    Limit capacity;
    Limit max_distance;
    double service_distance = 0;  // what each stop counts toward max_distance
};

// The constructor derives the features, so a changed problem is always a new Instance.
struct Instance {
    Instance(Distances lengths, std::vector<double> delivered, std::vector<double> picked_up, const Fleet& vehicles);

    [[nodiscard]] int size() const { return distances.size(); }
    [[nodiscard]] bool has(Feature feature) const { return features.has(feature); }

    // An open route goes home for free.
    [[nodiscard, gnu::always_inline]] double length(int from, int to) const {
        return to == 0 && !fleet.closed ? 0 : distances(from, to);
    }
    [[nodiscard, gnu::always_inline]] Leg leg(int from, int to) const { return {from, to, length(from, to)}; }

    // The depot and these stops, renumbered in that order, for a search of that many seconds.
    [[nodiscard]] Instance part(const Route& stops, int vehicles, double seconds) const;

    // Each group is one stop at its middle, with the whole group's loads.
    [[nodiscard]] Instance merged(const std::vector<Route>& groups) const;

    [[nodiscard]] Instance without_legs_from(double length) const;

    Distances distances;
    std::vector<double> deliveries;
    std::vector<double> pickups;
    Fleet fleet;
    Features features;
};

}  // namespace emvrp
