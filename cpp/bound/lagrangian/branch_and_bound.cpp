#include "bound/lagrangian/branch_and_bound.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "bound/lagrangian/tuning.hpp"
#include "support/portable_math.hpp"

namespace emvrp::bound::lagrangian {

BranchAndBound::BranchAndBound(std::shared_ptr<const LagrangianBound> root, int max_labels)
    : max_labels_(max_labels),
      node_seconds_(tuning::kNodeSeconds * portable_pow(root->relaxation().problem->size, 2) +
                    tuning::kMinNodeSeconds) {
    open_.push_back({.bound = root->dual_value()->bound, .lagrangian = std::move(root), .pending_branch = {}});
}

double BranchAndBound::bound() const {
    double bound = std::min(cutoff_, abandoned_bound_);
    for (const Node& node : open_) bound = std::min(bound, node.bound);
    return bound;
}

// A node that runs out of effort stays open, so that a later call can resume it.
void BranchAndBound::improve(Effort& effort, const Callback& callback) {
    cutoff_ = std::min(cutoff_, callback({}));
    while (!open_.empty() && !effort.exhausted()) {
        Node& node = *std::ranges::min_element(open_, {}, &Node::bound);
        if (node.bound < cutoff_ && node.pending_branch && !apply_branch(node, effort)) return;
        if (node.bound < cutoff_) solve_by_dp(node, effort, callback);
        if (node.bound < cutoff_ && effort.exhausted()) return;
        std::swap(node, open_.back());
        const Node processed = std::move(open_.back());
        open_.pop_back();
        if (processed.bound < cutoff_) split(processed);
        callback({});
    }
}

// Gives the node multipliers of its own. Returns false if the run stops first.
bool BranchAndBound::apply_branch(Node& node, Effort& effort) const {
    auto child = std::make_shared<LagrangianBound>(*node.lagrangian, *node.pending_branch);
    Effort node_effort = effort.at_most(node_seconds_);
    child->improve(node_effort, [&](double bound) {
        node.bound = std::max(node.bound, bound);
        return node.bound >= cutoff_;
    });
    if (!child->dual_value()) return false;
    node.lagrangian = std::move(child);
    node.pending_branch.reset();
    return true;
}

// Runs the DP with ever more labels, as long as the next run is cheap or the gains so far suggest that it can finish.
void BranchAndBound::solve_by_dp(Node& node, Effort& effort, const Callback& callback) {
    using namespace tuning;
    Relaxation relaxation = node.lagrangian->relaxation();
    relaxation.add_all_arcs();
    const DualValue& dual = *node.lagrangian->dual_value();
    const CompletionBound completion(relaxation, effort.control());
    effort.spend(kCompletionBoundWork * dual.seconds);
    double proven = dual.bound;
    for (int labels = std::min(kInitialLabels, max_labels_); !effort.exhausted() && labels <= max_labels_;
         labels *= kLabelGrowth) {
        const double spent_before = effort.spent();
        const DpResult result = run_bounded_dp(relaxation, dual, completion, cutoff_, labels, effort);
        node.bound = std::max(node.bound, result.cutoff);
        if (!result.tour.empty()) cutoff_ = std::min(cutoff_, callback(result.tour));
        const double gain = result.cutoff - proven;
        proven = result.cutoff;
        const double next_seconds = kLabelGrowth * (effort.spent() - spent_before);
        if (node.bound >= cutoff_ || !(gain > 0) || next_seconds > effort.left()) return;
        const double further_runs = std::max(0.0, (cutoff_ - proven) / (kGainGrowth * gain) - 1);
        const double final_seconds = next_seconds * portable_pow(kLabelGrowth, further_runs);
        if (next_seconds > kCheapDp * node_seconds_ && final_seconds > kFinalDp * node_seconds_) return;
    }
}

void BranchAndBound::split(const Node& node) {
    const auto branches = count(open_) < tuning::kMaxOpenNodes ? node.lagrangian->choose_branches() : std::nullopt;
    if (!branches) {
        abandoned_bound_ = std::min(abandoned_bound_, node.bound);
        return;
    }
    for (const Branch& branch : *branches)
        open_.push_back({.bound = node.bound, .lagrangian = node.lagrangian, .pending_branch = branch});
}

}  // namespace emvrp::bound::lagrangian
