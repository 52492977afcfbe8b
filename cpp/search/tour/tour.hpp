// An order with prefix sums, from which any slice of it is a Portion in O(1), in either direction.
#pragma once

#include <span>
#include <vector>

#include "model/portion.hpp"
#include "search/tour/path_problem.hpp"

namespace emvrp::search::tour {

// The places from `from` to `to`, both included. It is driven backward if `to` is the smaller.
struct Slice {
    int from = 0;
    int to = 0;
};

class Tour {
public:
    explicit Tour(const PathProblem& problem);

    void assign(const Order& order);

    [[nodiscard]] const PathProblem& problem() const { return *problem_; }
    [[nodiscard]] const Order& order() const { return node_; }
    [[nodiscard]] int last() const { return last_; }
    [[nodiscard]] int node(int place) const { return node_[place]; }
    [[nodiscard]] int place(int node) const { return place_[node]; }
    [[nodiscard]] double reach(int place) const { return forward_.reach[place]; }
    [[nodiscard]] double mass_after(int place) const { return full_mass_ - served_[place + 1]; }
    [[nodiscard]] bool can_cut_after(int place) const {
        return place >= 0 && place < last_ && !problem_->is_fixed(node_[place], node_[place + 1]);
    }
    [[nodiscard]] double leg_after(int place) const { return forward_.leg[place]; }  // 0 if it is forbidden
    [[nodiscard]] bool is_forbidden_after(int place) const { return general_ && forward_.barred[place] != 0; }

    // Forbidden legs are counted apart from the energy, so that they cost it no precision.
    [[nodiscard]] double energy() const { return forward_.cost[last_ + 1] + problem_->mass_after * reach(last_); }
    [[nodiscard]] int forbidden_legs() const { return general_ ? forward_.bars[last_] : 0; }
    [[nodiscard]] double cost() const { return energy() + problem_->toll * forbidden_legs(); }

    // A change smaller than this may be rounding.
    [[nodiscard]] double noise() const { return forward_.noise; }

    // The change in cost if the tour became these slices, of which the first starts at 0 and the last ends it.
    template <class Runs>
    [[nodiscard]] double change(const Runs& slices) const {
        if (general_) return general_change(slices);
        Portion whole = portion(forward_, 0, slices[0].to);
        for (std::size_t at = 1; at < slices.size(); ++at) {
            const Slice slice = slices[at];
            const Portion next = slice.from <= slice.to ? portion(forward_, slice.from, slice.to)
                                                        : portion(forward_, slice.to, slice.from).reversed();
            whole = join(whole, problem_->new_leg(whole.last, next.first), next);
        }
        return whole.driven(problem_->mass_after) - energy();
    }

    // The checked build holds what it does against change() and a recomputation.
    void apply(std::span<const Slice> slices);

    // Becomes equal to `other`, where the two differ only by what was applied since they last were.
    void catch_up(Tour& other);

private:
    struct Sums {
        std::vector<double> leg;    // after each place
        std::vector<double> reach;  // to each place
        std::vector<double> cost;   // demand x reach before each place
        std::vector<char> barred;   // the leg after each place is forbidden
        std::vector<int> bars;      // before each place
        double noise = 0;           // what rounding may have left in the costs
    };

    [[nodiscard]] Portion portion(const Sums& sums, int from, int to) const {
        const double demand = served_[to + 1] - served_[from];
        return {node_[from], node_[to], sums.reach[to] - sums.reach[from], demand,
                sums.cost[to + 1] - sums.cost[from] - demand * sums.reach[from]};
    }
    [[nodiscard]] double general_change(std::span<const Slice> slices) const;
    void rearrange(std::span<const Slice> slices);
    void measure(int from, int to);
    void accumulate(int from, int to);

    const PathProblem* problem_;
    int last_;
    bool general_;
    double full_mass_ = 0;
    double heaviest_ = 0;
    Order node_;
    std::vector<int> place_;
    std::vector<double> served_;  // demand before each place
    Sums forward_;
    Sums backward_;  // the same legs driven the other way; only if general_
    int changed_from_ = 0;
    int changed_to_ = 0;
    int shifts_ = 0;
    std::vector<int> moved_nodes_;
    std::vector<double> moved_legs_;
};

}  // namespace emvrp::search::tour
