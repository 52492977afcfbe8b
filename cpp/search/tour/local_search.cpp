#include "search/tour/local_search.hpp"

#include <algorithm>
#include <cmath>

#include "support/portable_math.hpp"

namespace emvrp::search::tour {

LocalSearch::LocalSearch(const PathProblem& problem, Control& control)
    : problem_(problem), control_(control), tour_(problem), accepted_(problem), is_active_(problem.size(), 0) {}

void LocalSearch::activate(int node) {
    if (is_active_[node] == 0) queue_.push_back(node);
    is_active_[node] = 1;
}

void LocalSearch::descend_from(const Order& order, Rng& rng) {
    tour_.assign(order);
    for (int node = 0; node < problem_.size(); ++node) activate(node);
    rng.shuffle(queue_);
    descend();
}

void LocalSearch::apply(std::span<const Slice> slices) {
    for (int i = 1; i < count(slices); ++i) {
        activate(tour_.node(slices[i - 1].to));
        activate(tour_.node(slices[i].from));
    }
    tour_.apply(slices);
}

template <std::size_t Size>
void LocalSearch::evaluate(const std::array<Slice, Size>& slices) {
    const double delta = tour_.delta(slices);
    if (delta >= best_delta_) return;
    best_delta_ = delta;
    best_move_size_ = count(slices);
    std::ranges::copy(slices, best_move_.begin());
}

// Tries to replace a leg of the node by a leg to one of its candidates. It applies the best move of the first candidate
// that has an improving one, and returns whether there was any.
bool LocalSearch::improve(int node) {
    using namespace tuning;
    const int position = tour_.position(node);
    const int last = tour_.last();
    const int unpruned = problem_.load_share > kMinRelevantLoadShare ? kUnprunedCandidates : 0;
    best_delta_ = -tour_.tolerance();
    best_move_size_ = 0;
    for (int side = 0; side < 2 && best_move_size_ == 0; ++side) {
        const LegEnd first = LegEnd::at(position, side);
        if (!tour_.can_cut_after(first.cut)) continue;
        const double removed_length = tour_.leg_after(first.cut);
        const int inward = side == 0 ? -1 : 1;  // from the cut toward the node
        int rank = 0;
        for (const Candidate& candidate : problem_.candidates_of(node)) {
            const double gain = removed_length - candidate.length;
            const bool is_unpruned = ++rank <= unpruned;
            if (!is_unpruned && gain <= 0) break;
            const int target = tour_.position(candidate.node);
            if (target == position - 1 || target == position + 1) continue;
            if (gain <= 0 && std::abs(target - position) < kMinUnprunedSeparation) continue;
            for (int target_side = 0; target_side < 2; ++target_side) {
                const LegEnd second = LegEnd::at(target, target_side);
                if (!tour_.can_cut_after(second.cut)) continue;
                if (side == target_side) evaluate(two_opt(first.cut, second.cut, last));
                if (gain > 0) try_three_opt(first, second, gain + tour_.leg_after(second.cut));
                // Or-opt moves a few nodes, starting with this one, next to the candidate. A single node would be the
                // same move from both sides, so only side 0 tries it.
                for (int moved = 1 + side; is_unpruned && moved <= kMaxOrOptNodes; ++moved) {
                    const LegEnd third{.cut = first.cut + inward * moved, .side = 1 - side};
                    if (is_valid_three_opt(first, second, third) && tour_.can_cut_after(third.cut))
                        evaluate(three_opt(first, second, third, last));
                }
            }
            if (best_move_size_ > 0) break;
        }
    }
    if (best_move_size_ > 0) apply(std::span(best_move_).first(best_move_size_));
    return best_move_size_ > 0;
}

// Continues from the loose end of the second cut. `gain` is the length of the two removed legs minus the added one.
void LocalSearch::try_three_opt(LegEnd first, LegEnd second, double gain) {
    const int position = second.other().position();
    const int closing_node = tour_.node(first.other().position());
    const bool has_subtour = first.side != second.side;
    for (const Candidate& candidate : problem_.candidates_of(tour_.node(position))) {
        const double partial_gain = gain - candidate.length;
        if (partial_gain <= 0) break;
        const int target = tour_.position(candidate.node);
        if (target == position - 1 || target == position + 1) continue;
        const auto try_side = [&](int side) {
            const LegEnd third = LegEnd::at(target, side);
            if (!is_valid_three_opt(first, second, third) || !tour_.can_cut_after(third.cut)) return;
            const int loose_node = tour_.node(third.other().position());
            const bool is_free = loose_node == problem_.open_end || closing_node == problem_.open_end;
            const double closing_length = is_free ? 0 : problem_.distances.shorter_direction(closing_node, loose_node);
            if (partial_gain + tour_.leg_after(third.cut) + three_opt_slack_ > closing_length)
                evaluate(three_opt(first, second, third, tour_.last()));
        };
        // Only one side of the third cut can close a path, but either side can open a subtour.
        const bool is_between = (target > first.cut) != (target > second.cut);
        const int closing_side = is_between ? first.side : 1 - first.side;
        try_side(closing_side);
        if (has_subtour) try_side(1 - closing_side);
    }
}

void LocalSearch::descend(double known_optimum) {
    bool is_back = false;
    three_opt_slack_ = tuning::kThreeOptSlack * problem_.load_share * tour_.length() / problem_.size();
    // The queue grows during the loop. After an early stop, the loop only deactivates the remaining nodes.
    for (std::size_t i = 0; i < queue_.size(); ++i) {
        const int node = queue_[i];
        is_active_[node] = 0;
        if (++steps_ % kSteps == 0) stopped_ = control_.stopped();
        if (stopped_ || is_back) continue;
        if (improve(node)) is_back = std::abs(tour_.cost() - known_optimum) <= tour_.tolerance();
    }
    queue_.clear();
}

void LocalSearch::anneal(int kicks, double initial_temperature, Rng& rng) {
    accepted_.copy_changes_from(tour_);
    const double mean_leg_energy = tour_.energy() / problem_.size();
    for (int kick = 0; kick < kicks && !stopped_; ++kick) {
        if (!double_bridge(tour_, rng, [&](std::span<const Slice> slices) { apply(slices); })) continue;
        descend(accepted_.cost());
        const double cooling = std::max(0.0, 1 - tuning::kCoolingSpeed * kick / kicks);
        const double temperature = initial_temperature * cooling * mean_leg_energy;
        const double penalty = problem_.forbidden_penalty * (tour_.forbidden_legs() - accepted_.forbidden_legs());
        const double delta = tour_.energy() - accepted_.energy() + penalty;
        if (stopped_ || delta > tour_.tolerance() - temperature * portable_log(rng.uniform())) {
            tour_.copy_changes_from(accepted_);
        } else {
            accepted_.copy_changes_from(tour_);
        }
    }
}

}  // namespace emvrp::search::tour
