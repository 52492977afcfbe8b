// The pricing of a leg charges its first stop for leaving all of that stop's cuts, and its second stop for entering all
// of its own. A leg inside a cut crosses nothing, so it gets a refund of those two crossing costs. The crossing costs
// are rewards on the whole, so a refund is at least the cut's multiplier, and makes the leg dearer.
//
// Without its refunds, every leg within a large cut would look promising, and the k-d tree would prune none of them. So
// the refunds are added up along the tree: a box adds those of the cuts that hold all of its stops, but not its
// parent's.
#pragma once

#include <optional>
#include <vector>

#include "bound/lagrangian/relaxation.hpp"
#include "support/kd_tree.hpp"

namespace emvrp::bound::lagrangian {

// What the refunds of all stops share.
struct CutIndex {
    CutIndex(const Relaxation& relaxation, const std::optional<KdTree>& tree);

    Matrix<double> refunds;                      // by cut and level
    std::vector<int> depths;                     // of each box; the root's is 1
    std::vector<std::vector<int>> cuts_of_box;   // without those of its parent
    std::vector<std::vector<int>> cuts_of_node;  // without those of its leaf
};

// The refunds for the legs from one stop, during a depth-first search of the tree, or without a tree.
class CutRefunds {
public:
    CutRefunds(const Relaxation& relaxation, const CutIndex& index);

    void start(int stop);
    void enter(int box);

    // By level, for any leg into the box that was entered last.
    [[nodiscard]] const double* of_box() const { return current_; }
    // A lower bound on the further refunds of the leg to a node of that box.
    [[nodiscard]] double least_further(int node) const {
        double sum = 0;
        for (const int cut : index_.cuts_of_node[node]) sum += multipliers_[cut];
        return sum;
    }
    // Adds all refunds of the leg to a node of that box.
    void add_all(int node, double* costs);

    double rows_read = 0;  // the measure of work

private:
    void add(const double* refunds, double* costs);

    const Relaxation& relaxation_;
    const CutIndex& index_;
    int stop_ = 0;
    std::vector<char> holds_stop_;      // by cut
    std::vector<double> multipliers_;   // by cut, and 0 unless it holds the stop
    Matrix<double> sums_;               // by depth and level; the row of depth 0 stays 0
    std::vector<const double*> paths_;  // by depth: the sum so far, which is an earlier row if a box added nothing
    const double* current_ = nullptr;
};

}  // namespace emvrp::bound::lagrangian
