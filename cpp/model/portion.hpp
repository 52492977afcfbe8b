// The paper's algebra of tour portions, for the table and the tour search. A portion can be reversed in O(1), but
// its terms can cancel, so no proof rests on it: see rules/energy.hpp.
#pragma once

namespace emvrp {

struct Portion {
    int first = 0;
    int last = 0;
    double length = 0;
    double demand = 0;  // deliveries less pickups
    double cost = 0;    // sum of demand x distance from the portion's start

    // The energy of driving the portion with `mass_after` left aboard, the vehicle included.
    [[nodiscard]] double driven(double mass_after) const { return cost + mass_after * length; }

    // Holds for symmetric distances only.
    [[nodiscard]] Portion reversed() const { return {last, first, length, demand, demand * length - cost}; }
};

inline Portion single_stop(int stop, double demand) { return {stop, stop, 0, demand, 0}; }

inline Portion join(const Portion& a, double leg, const Portion& b) {
    const double reach = a.length + leg;
    return {a.first, b.last, reach + b.length, a.demand + b.demand, a.cost + b.cost + b.demand * reach};
}

}  // namespace emvrp
