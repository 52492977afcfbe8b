// Nagata and Kobayashi's edge assembly crossover, with each child priced exactly by the portion algebra.
#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "search/tour/tour.hpp"
#include "support/rng.hpp"

namespace emvrp::search::tour {

// How many of the population use each leg, in either direction.
class LegCounts {
public:
    LegCounts(int nodes, int population);
    void add(const Order& order, int sign);
    void replace(const Order& before, const Order& after);

    // The change in the population's entropy if one more (sign 1) or one fewer (-1) used the leg.
    [[nodiscard]] double entropy_change(int a, int b, int sign) const;

private:
    void add(int a, int b, int sign);

    std::vector<int> place_;
    std::vector<std::vector<std::pair<int, int>>> counts_;  // at the lower node: (higher node, count)
    std::vector<double> entropy_;
};

class Crossover {
public:
    explicit Crossover(const PathProblem& problem);

    // Each child takes one alternating cycle of legs from `other`. Gives the slices of `tour` that form the
    // child with the most gain for the variety that it costs, or none if no child gains. `tried` counts the
    // children.
    std::vector<Slice> best_child(const Tour& tour, const Order& other, const LegCounts& counts, Rng& rng, int& tried);

private:
    using Links = std::vector<std::array<int, 2>>;  // the node before and the node after, until a child is made
    struct Change {
        int a = 0;
        int b = 0;
        int sign = 0;
    };

    void find_cycles(Rng& rng);
    void find_directed_cycles();
    void remove(int a, int b);
    void add(int from, int to);
    void trace_loops();
    bool merge_smallest_loop();
    void restore();

    const PathProblem& problem_;
    const Tour* tour_ = nullptr;
    bool directed_ = false;
    Links links_;
    std::array<Links, 2> unused_;  // legs that only this parent has
    std::vector<int> cycle_nodes_;
    std::vector<std::pair<int, int>> cycles_;
    std::vector<int> walk_;
    std::vector<std::array<int, 2>> seen_at_;
    std::vector<Change> changes_;
    std::vector<int> cuts_;
    std::vector<int> slice_at_;  // for the place at either end of a slice
    std::vector<char> traced_;
    std::vector<Slice> slices_;
    std::vector<int> loop_begin_;
    std::vector<std::uint32_t> in_loop_;
    std::uint32_t stamp_ = 0;
};

}  // namespace emvrp::search::tour
