#include "search/tour/tour.hpp"

#include <algorithm>
#include <cmath>

#include "search/tour/tuning.hpp"
#include "support/check.hpp"

namespace emvrp::search::tour {

Tour::Tour(const PathProblem& problem)
    : problem_(&problem),
      last_(problem.last()),
      general_(problem.is_general()),
      full_mass_(problem.mass_after),
      heaviest_(problem.mass_after),
      place_(problem.size()),
      served_(problem.size() + 1),
      moved_nodes_(problem.size()),
      moved_legs_(problem.size()) {
    const std::size_t size = problem.size();
    for (const double demand : problem.demands) {
        full_mass_ += demand;
        heaviest_ += std::abs(demand);
    }
    const std::size_t flags = general_ ? size : 0;
    forward_ = {std::vector<double>(size), std::vector<double>(size), std::vector<double>(size + 1),
                std::vector<char>(flags), std::vector<int>(flags)};
    if (general_) backward_ = forward_;
}

void Tour::assign(const Order& order) {
    node_ = order;
    measure(0, last_);
    accumulate(0, last_);
}

void Tour::measure(int from, int to) {
    for (int place = from; place < to; ++place) {
        const auto note = [&](Sums& sums, double length) {
            sums.leg[place] = length < kInfinity ? length : 0;
            if (general_) sums.barred[place] = length < kInfinity ? 0 : 1;
        };
        note(forward_, problem_->leg(node_[place], node_[place + 1]));
        if (general_) note(backward_, problem_->leg(node_[place + 1], node_[place]));
    }
}

// The nodes strictly between the two places are new. What follows them only shifts, which vectorises.
void Tour::accumulate(int from, int to) {
    if (++shifts_ > tuning::kShiftsBeforeResumming) {
        from = 0;
        to = last_;
    }
    if (to - from == last_) shifts_ = 0;
    changed_from_ = std::min(changed_from_, from);
    changed_to_ = std::max(changed_to_, to);
    const double* demands = problem_->demands.data();
    for (Sums* sums : {&forward_, &backward_}) {
        if (sums == &backward_ && !general_) break;
        double* reach = sums->reach.data();
        double* cost = sums->cost.data();
        double* served = served_.data();
        const double old_reach = reach[to];
        const double old_cost = cost[to + 1];
        double length = reach[from];
        double demand = served[from];
        double sum = cost[from];
        for (int place = from; place <= to; ++place) {
            const int node = node_[place];
            place_[node] = place;
            reach[place] = length;
            served[place + 1] = demand += demands[node];
            cost[place + 1] = sum += demands[node] * length;
            length += sums->leg[place];
        }
        const double longer = reach[to] - old_reach;
        const double offset = sum - old_cost - longer * demand;
        for (int place = to + 1, end = last_; place <= end; ++place) {
            reach[place] += longer;
            cost[place + 1] += offset + longer * served[place + 1];
        }
        for (int place = from; general_ && place < last_; ++place) {
            sums->bars[place + 1] = sums->bars[place] + sums->barred[place];
        }
    }
    // A tour that was once far longer leaves that much rounding in the sums.
    for (Sums* sums : {&forward_, &backward_}) {
        if (sums == &backward_ && !general_) break;
        sums->noise =
            std::max(shifts_ == 0 ? kUnderflow : sums->noise, tuning::kNoise * heaviest_ * sums->reach[last_]);
    }
}

double Tour::general_change(std::span<const Slice> slices) const {
    Portion whole = portion(forward_, 0, slices[0].to);
    int bars = forward_.bars[slices[0].to] - forbidden_legs();
    double doubt = 0;
    for (const Slice slice : slices.subspan(1)) {
        const Sums& sums = slice.from <= slice.to ? forward_ : backward_;
        const auto [low, high] = std::minmax(slice.from, slice.to);
        const Portion next = slice.from <= slice.to ? portion(sums, low, high) : portion(sums, low, high).reversed();
        const double leg = problem_->leg(whole.last, next.first);
        bars += sums.bars[high] - sums.bars[low] + (leg < kInfinity ? 0 : 1);
        whole = join(whole, leg < kInfinity ? leg : 0, next);
        if (slice.from > slice.to) doubt = backward_.noise;  // which may dwarf the tour
    }
    return whole.driven(problem_->mass_after) - energy() + doubt + problem_->toll * bars;
}

void Tour::apply(std::span<const Slice> slices) {
    if constexpr (kChecked) {
        // The size of what the prefix sums have held, in both directions.
        const auto magnitude = [&] {
            return (forward_.noise + backward_.noise) / tuning::kNoise + problem_->toll * forbidden_legs();
        };
        const double predicted = change(slices);
        const double before = problem_->cost(node_);
        const double magnitude_before = magnitude();
        rearrange(slices);
        const double after = problem_->cost(node_);
        EMVRP_CHECK(agree(predicted, after - before, magnitude_before + magnitude()));
        EMVRP_CHECK(agree(cost(), after, magnitude_before + magnitude()));
        for (int place = slices.front().to; place <= slices.back().from; ++place)
            EMVRP_CHECK(place_[node_[place]] == place);
    } else {
        rearrange(slices);
    }
}

void Tour::rearrange(std::span<const Slice> slices) {
    const int from = slices.front().to;
    const int to = slices.back().from;
    int at = from + 1;
    moved_nodes_[from] = node_[from];
    for (const Slice slice : slices.subspan(1, slices.size() - 2)) {
        moved_legs_[at - 1] = problem_->leg(moved_nodes_[at - 1], node_[slice.from]);
        const auto legs = forward_.leg.begin();
        if (slice.from <= slice.to) {
            std::copy(node_.begin() + slice.from, node_.begin() + slice.to + 1, moved_nodes_.begin() + at);
            std::copy(legs + slice.from, legs + slice.to, moved_legs_.begin() + at);
        } else {
            std::reverse_copy(node_.begin() + slice.to, node_.begin() + slice.from + 1, moved_nodes_.begin() + at);
            std::reverse_copy(legs + slice.to, legs + slice.from, moved_legs_.begin() + at);
        }
        at += std::abs(slice.to - slice.from) + 1;
    }
    moved_legs_[to - 1] = problem_->leg(moved_nodes_[to - 1], node_[to]);
    std::copy(moved_nodes_.begin() + from, moved_nodes_.begin() + to, node_.begin() + from);
    std::copy(moved_legs_.begin() + from, moved_legs_.begin() + to, forward_.leg.begin() + from);
    if (general_) measure(from, to);
    accumulate(from, to);
}

void Tour::catch_up(Tour& other) {
    const int from = std::min(changed_from_, other.changed_from_);
    const int to = std::max(changed_to_, other.changed_to_);
    changed_from_ = other.changed_from_ = last_;
    changed_to_ = other.changed_to_ = 0;
    shifts_ = other.shifts_;
    forward_.noise = other.forward_.noise;
    backward_.noise = other.backward_.noise;
    if (from > to) return;
    const auto copy = [from](auto& own, const auto& theirs, int end) {
        std::copy(theirs.begin() + from, theirs.begin() + end, own.begin() + from);
    };
    node_.resize(other.node_.size());
    copy(node_, other.node_, to + 1);
    copy(served_, other.served_, to + 2);
    for (int place = from; place <= to; ++place) place_[node_[place]] = place;
    const auto copy_sums = [&](Sums& own, const Sums& theirs) {
        copy(own.leg, theirs.leg, to);
        copy(own.reach, theirs.reach, last_ + 1);
        copy(own.cost, theirs.cost, last_ + 2);
        if (!general_) return;
        copy(own.barred, theirs.barred, to);
        copy(own.bars, theirs.bars, last_ + 1);
    };
    copy_sums(forward_, other.forward_);
    if (general_) copy_sums(backward_, other.backward_);
}

}  // namespace emvrp::search::tour
