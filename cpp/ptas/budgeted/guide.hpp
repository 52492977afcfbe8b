// An earlier tour, from which a later pass takes each cell's outside ends and residual demands.
#pragma once

#include <span>
#include <vector>

#include "model/portion.hpp"
#include "ptas/budgeted/budgeted.hpp"

namespace emvrp::ptas {

class Guide {
public:
    Guide(const Sites& sites, const Attempt& attempt);

    [[nodiscard]] bool empty() const { return order_.empty(); }

    // The sites before and after this one, or -1 where the tour ends away from the depot.
    [[nodiscard]] int previous(int site) const { return order_[site == 0 ? last_ : place_[site] - 1]; }
    [[nodiscard]] int next(int site) const { return order_[place_[site] + 1]; }

    [[nodiscard]] int place(int site) const { return place_[site]; }
    [[nodiscard]] double served(int site) const { return served_[place_[site]]; }  // demand up to and with its own

    // The guide's paths outside a cell, given its own portions inside. Each runs from an end to an end.
    void outside(std::span<const Portion> inside, std::vector<Portion>& paths) const;

private:
    [[nodiscard]] Portion between(int from, int to) const;

    std::vector<int> order_;  // site 0, the others, then 0 or -1
    std::vector<int> place_;
    int last_ = 0;
    std::vector<double> reach_;   // distance from the start
    std::vector<double> served_;  // demand so far
    std::vector<double> cost_;    // demand x reach so far
};

// The cost of the tour that alternates between these portions, or infinity if they do not form one.
double completed_cost(std::span<const Portion> inside, std::span<const Portion> outside, double vehicle_weight);

}  // namespace emvrp::ptas
