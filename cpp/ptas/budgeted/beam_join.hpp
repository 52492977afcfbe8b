// Steps 5 and 6 for the budgeted table: a best-first join that keeps the best few results.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "ptas/budgeted/linking.hpp"
#include "ptas/budgeted/ranking.hpp"

namespace emvrp::ptas {

// Under a guide, a table opens with two pinned entries that have the guide's ends: the one that makes the
// cheapest whole tour with the guide's outside, and the guide's own. So a guided pass is never worse.
inline constexpr int kPinned = 2;

// One thread's workspace, reused from cell to cell.
class BeamJoin {
public:
    BeamJoin(const Scene& scene, std::vector<Table>& tables, std::vector<char>& pinned);

    void start(int cell, std::span<const Portion> portions);
    void join(int cell, int width, Control& control);

private:
    // The entries of one child, ready to be paired.
    struct Side {
        std::vector<int> ends;
        std::vector<int> begin;     // of each entry's ends
        std::vector<float> least;   // entry x end: the least that the other child's end can cost beside it
        std::vector<double> value;  // in units of length
    };
    struct Pair {
        double bound = 0;
        BackPointer entries;
    };

    [[nodiscard]] std::span<const float> least(int side, int entry) const;
    void prepare(int side);
    void choose_pairs();
    void load(BackPointer entries);
    bool pin_guide(int most_portions);
    void record(double estimate);
    void keep_best(Table& target, bool searchable);

    const Scene& scene_;
    std::vector<Table>& tables_;
    std::vector<char>& is_pinned_;
    LooseEnds ends_;
    Linking linking_;
    Ranking ranking_;

    int cell_ = 0;
    int width_ = 1;
    double classes_per_demand_ = 0;
    std::array<Side, 2> sides_;
    std::vector<float> half_legs_;
    std::vector<Pair> pairs_;

    BackPointer from_;
    std::vector<Portion> made_;
    std::vector<Step> recipe_;

    Table pinned_;
    std::vector<Portion> outside_;
    std::uint64_t guide_ends_ = 0;

    Table found_;
    Table spare_;
    double rank_limit_ = 0;
    double estimate_limit_ = 0;  // the search knows only lengths, so it has a limit in its own terms
    std::vector<double> estimates_;
    std::vector<double> kept_estimates_;
    std::vector<int> kept_;
    std::vector<std::pair<double, int>> ranked_;
};

}  // namespace emvrp::ptas
