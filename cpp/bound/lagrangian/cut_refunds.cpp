#include "bound/lagrangian/cut_refunds.hpp"

#include <algorithm>
#include <iterator>

namespace emvrp::bound::lagrangian {
namespace {

using CutList = std::vector<int>;  // in ascending order

CutList common_cuts(const CutList& cuts, const CutList& others) {
    CutList common;
    std::ranges::set_intersection(cuts, others, std::back_inserter(common));
    return common;
}

CutList cuts_without(const CutList& cuts, const CutList& others) {
    CutList rest;
    std::ranges::set_difference(cuts, others, std::back_inserter(rest));
    return rest;
}

}  // namespace

CutIndex::CutIndex(const Relaxation& relaxation, const std::optional<KdTree>& tree)
    : refunds(count(relaxation.cuts), relaxation.grid.width), cuts_of_node(relaxation.cuts_containing) {
    for (int index = 0; index < count(relaxation.cuts); ++index) {
        const Cut& cut = relaxation.cuts[index];
        for (int level = 0; level < relaxation.grid.levels(); ++level)
            refunds[index][level] = -cut.entry_cost(level) - cut.exit_cost(level);
    }
    if (!tree) return;
    const std::vector<CutList> enclosing = tree->summarise([&](int node) { return cuts_of_node[node]; }, common_cuts);
    cuts_of_box.resize(enclosing.size());  // The root holds the depot, which is in no cut.
    depths.assign(enclosing.size(), 1);
    tree->for_each_child(
        [&](int box, int parent) {
            depths[box] = depths[parent] + 1;
            cuts_of_box[box] = cuts_without(enclosing[box], enclosing[parent]);
        },
        [&](int node, int leaf) { cuts_of_node[node] = cuts_without(cuts_of_node[node], enclosing[leaf]); });
}

CutRefunds::CutRefunds(const Relaxation& relaxation, const CutIndex& index)
    : relaxation_(relaxation),
      index_(index),
      holds_stop_(relaxation.cuts.size(), 0),
      multipliers_(relaxation.cuts.size(), 0),
      paths_(1 + (index.depths.empty() ? 0 : std::ranges::max(index.depths))) {
    sums_.assign_zeros(count(paths_), relaxation.grid.width);
    paths_[0] = sums_[0];
}

void CutRefunds::start(int stop) {
    for (const int cut : relaxation_.cuts_containing[stop_]) {
        holds_stop_[cut] = 0;
        multipliers_[cut] = 0;
    }
    stop_ = stop;
    for (const int cut : relaxation_.cuts_containing[stop_]) {
        holds_stop_[cut] = 1;
        multipliers_[cut] = relaxation_.cuts[cut].multiplier.value;
    }
    current_ = sums_[0];
}

void CutRefunds::enter(int box) {
    const int depth = index_.depths[box];
    current_ = paths_[depth - 1];
    for (const int cut : index_.cuts_of_box[box]) {
        if (holds_stop_[cut] == 0) continue;
        if (current_ != sums_[depth]) std::copy_n(current_, relaxation_.grid.levels(), sums_[depth]);
        current_ = sums_[depth];
        add(index_.refunds[cut], sums_[depth]);
    }
    paths_[depth] = current_;
}

void CutRefunds::add_all(int node, double* costs) {
    if (current_ != sums_[0]) add(current_, costs);
    for (const int cut : index_.cuts_of_node[node]) {
        if (holds_stop_[cut] != 0) add(index_.refunds[cut], costs);
    }
}

void CutRefunds::add(const double* refunds, double* costs) {
    const int levels = relaxation_.grid.levels();
    for (int level = 0; level < levels; ++level) costs[level] += refunds[level];
    ++rows_read;
}

}  // namespace emvrp::bound::lagrangian
