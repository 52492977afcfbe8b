#include "search/tour/local_search.hpp"

#include <algorithm>
#include <cmath>

#include "search/tour/moves/double_bridge.hpp"
#include "search/tour/moves/three_opt.hpp"
#include "search/tour/moves/two_opt.hpp"
#include "search/tour/tuning.hpp"

namespace emvrp::search::tour {

LocalSearch::LocalSearch(const PathProblem& problem, Control& control)
    : problem_(problem), control_(control), tour_(problem), accepted_(problem), queued_(problem.size(), 0) {}

void LocalSearch::queue(int node) {
    if (queued_[node] == 0) queue_.push_back(node);
    queued_[node] = 1;
}

void LocalSearch::queue_all(Rng& rng) {
    for (int node = 0; node < problem_.size(); ++node) queue(node);
    rng.shuffle(queue_);
}

void LocalSearch::apply(std::span<const Slice> slices) {
    for (int at = 1; at < count(slices); ++at) {
        queue(tour_.node(slices[at - 1].to));
        queue(tour_.node(slices[at].from));
    }
    tour_.apply(slices);
}

template <std::size_t Size>
void LocalSearch::consider(const std::array<Slice, Size>& slices) {
    const double change = tour_.change(slices);
    if (change >= best_change_) return;
    best_change_ = change;
    best_size_ = count(slices);
    std::ranges::copy(slices, best_slices_.begin());
}

// Lin and Kernighan's chain of removed and added legs, followed only while it shortens the tour, and priced
// exactly at its end. A longer tour may still be cheaper, so the simplest moves are tried whatever their
// length.
bool LocalSearch::improve(int node) {
    const int place = tour_.place(node);
    const int last = tour_.last();
    const int unpruned = problem_.load_share > tuning::kLoadMatters ? tuning::kUnprunedCandidates : 0;
    best_change_ = -tour_.noise();
    best_size_ = 0;
    for (int side = 0; side < 2 && best_size_ == 0; ++side) {
        const LegEnd first{place - side, side};
        if (!tour_.can_cut_after(first.cut)) continue;
        const double opened = removed(first.cut);
        int rank = 0;
        for (const Candidate& near : problem_.near(node)) {
            const double gain = opened - near.length;
            if (++rank > unpruned && gain <= 0) break;
            const int there = tour_.place(near.node);
            if (there == place - 1 || there == place + 1) continue;
            if (gain <= 0 && std::abs(there - place) < tuning::kSamePass) continue;
            for (int other_side = 0; other_side < 2; ++other_side) {
                const LegEnd second{there - other_side, other_side};
                if (!tour_.can_cut_after(second.cut)) continue;
                if (side == other_side) consider(two_opt(first.cut, second.cut, last));
                if (gain > 0) try_third_cut(first, second, gain + removed(second.cut));
                for (int moved = 1 + side; moved <= tuning::kLongestUnprunedSlice && rank <= unpruned; ++moved) {
                    const LegEnd third{first.cut + (2 * side - 1) * moved, 1 - side};
                    if (closes(first, second, third) && tour_.can_cut_after(third.cut))
                        consider(three_opt(first, second, third, last));
                }
            }
            if (best_size_ > 0) break;
        }
    }
    if (best_size_ > 0) apply({best_slices_.data(), static_cast<std::size_t>(best_size_)});
    return best_size_ > 0;
}

void LocalSearch::try_third_cut(LegEnd first, LegEnd second, double gain) {
    const int from = second.other().place();
    const int closing = tour_.node(first.other().place());
    const bool alike = first.side == second.side;
    for (const Candidate& near : problem_.near(tour_.node(from))) {
        const double left = gain - near.length;
        if (left <= 0) break;
        const int there = tour_.place(near.node);
        if (there == from - 1 || there == from + 1) continue;
        const auto close_with = [&](int side) {
            const LegEnd third{there - side, side};
            if (!closes(first, second, third) || !tour_.can_cut_after(third.cut)) return;
            const int target = tour_.node(third.other().place());
            const bool is_free = target == problem_.free_end || closing == problem_.free_end;
            const double length = is_free ? 0 : problem_.distances.either_way(closing, target);
            if (left + removed(third.cut) + slack_ > length) consider(three_opt(first, second, third, tour_.last()));
        };
        const bool inside = (there > first.cut) != (there > second.cut);
        close_with(inside ? first.side : 1 - first.side);
        if (!alike) close_with(inside ? 1 - first.side : first.side);
    }
}

void LocalSearch::descend(double known_optimum) {
    bool known = false;
    slack_ = tuning::kClosingSlack * problem_.load_share * tour_.reach(tour_.last()) / problem_.size();
    for (std::size_t at = 0; at < queue_.size(); ++at) {
        const int node = queue_[at];
        queued_[node] = 0;
        if (++steps_ % kSteps == 0) stopped_ = control_.stopped();
        if (!stopped_ && !known && improve(node)) known = std::abs(tour_.cost() - known_optimum) <= tour_.noise();
    }
    queue_.clear();
}

void LocalSearch::anneal(int kicks, double heat, Rng& rng) {
    accepted_.catch_up(tour_);
    const double typical_leg = tour_.energy() / problem_.size();
    for (int done = 0; done < kicks && !stopped_; ++done) {
        if (!double_bridge(tour_, rng, [&](std::span<const Slice> slices) { apply(slices); })) continue;
        descend(accepted_.cost());
        const double warmth = std::max(0.0, 1 - tuning::kCoolingSpeed * done / kicks);
        const double tolls = problem_.toll * (tour_.forbidden_legs() - accepted_.forbidden_legs());
        const double change = tour_.energy() - accepted_.energy() + tolls;
        if (stopped_ || change > tour_.noise() - heat * warmth * typical_leg * std::log(rng.uniform())) {
            tour_.catch_up(accepted_);
        } else {
            accepted_.catch_up(tour_);
        }
    }
}

}  // namespace emvrp::search::tour
