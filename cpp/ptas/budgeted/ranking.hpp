// What the whole tour is expected to cost with an entry in it, up to a constant of the cell.
#pragma once

#include <span>
#include <vector>

#include "ptas/budgeted/loose_ends.hpp"

namespace emvrp::ptas {

class Ranking {
public:
    struct Forecast {
        double inside = 0;
        double with_ends = 0;  // and what its open ends are charged
    };

    Ranking(const Scene& scene, const LooseEnds& ends);

    // `outside` has the guide's paths outside the cell, in order. It is empty without a guide.
    void turn_to(int cell, std::span<const Portion> outside);
    Forecast forecast(std::span<const Portion> portions);

    [[nodiscard]] double mean_mass() const { return mean_mass_; }
    [[nodiscard]] double local_mass() const { return local_mass_; }  // what a unit of length costs in this cell

private:
    // When the guide passes an end: its place, the length driven outside before it, and the outside demand after it.
    struct Phase {
        int place = 0;
        double length = 0;
        double demand = 0;
    };
    struct Placed {
        Portion portion;
        Phase first;
        Phase last;
        double charge_in = 0;
        double charge_out = 0;
    };

    [[nodiscard]] double charge(const Portion& portion, bool last) const;
    [[nodiscard]] Forecast at_mean_mass(std::span<const Portion> portions) const;
    Forecast in_guides_order(std::span<const Portion> portions);

    const Scene& scene_;
    const LooseEnds& ends_;
    double total_demand_;
    double mean_mass_;
    double local_mass_ = 0;
    double outside_share_ = 0;
    std::vector<Phase> phases_;  // of each end
    Phase start_;
    Phase finish_;
    std::vector<Placed> placed_;
};

}  // namespace emvrp::ptas
