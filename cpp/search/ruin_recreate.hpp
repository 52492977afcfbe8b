// The fleet search's moves: Christiaens and Vanden Berghe's string removal with greedy reinsertion (SISR),
// and exchanges of route tails, which long routes need.
#pragma once

#include <vector>

#include "model/neighbours.hpp"
#include "model/rng.hpp"
#include "search/plan.hpp"

namespace emvrp::search {

class RuinRecreate {
public:
    RuinRecreate(const Instance& instance, const Neighbours& neighbours, Plan& plan)
        : instance_(instance), neighbours_(neighbours), plan_(plan) {}

    // Takes strings of up to `longest` stops out of routes near the stop, and puts them back.
    // Gives up, with stops still out, once the change cannot stay below `allowed`.
    bool rebuild_near(int stop, double longest, double allowed, const Penalties& penalties, Rng& rng);

    // Joins the stop to one of its neighbours by 2-opt, within a route or between two. False if that looks
    // too dear to be worth making.
    bool exchange_tails(int stop, double allowed, Rng& rng);

    // Where it costs least, with the penalties.
    void insert(int stop, const Penalties& penalties, Rng& rng);

private:
    void ruin(int stop, double longest, Rng& rng);
    void sort_removed(Rng& rng);
    [[nodiscard]] double price_under_every_rule(int stop, const Plan::Vehicle& vehicle, const Plan::Gap& gap,
                                                double there, double onward, const Penalties& penalties) const;

    const Instance& instance_;
    const Neighbours& neighbours_;
    Plan& plan_;
    std::vector<int> removed_;
    std::vector<std::pair<double, int>> keyed_;
    Route one_;
    Route other_;
    Route spliced_;
};

}  // namespace emvrp::search
