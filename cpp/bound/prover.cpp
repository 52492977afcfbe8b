#include "bound/prover.hpp"

#include <algorithm>
#include <cmath>

#include "bound/quick/band_bound.hpp"
#include "bound/quick/floors.hpp"
#include "bound/walks/closing.hpp"
#include "model/held_karp.hpp"
#include "model/route.hpp"
#include "model/tuning.hpp"

namespace emvrp::bound {

Prover::Prover(const Instance& instance, Methods wanted, Exchange exchange)
    : instance_(instance), methods_(wanted), exchange_(exchange) {
    const auto admits = [&](const Support& support) { return support.admits(instance.features); };
    const bool single = !instance.has(Feature::several_vehicles);
    methods_.floors = wanted.floors && admits(kFloorsSupport);
    methods_.tree = wanted.tree && admits(kTreeSupport);
    methods_.bands = wanted.bands && admits(kBandSupport);
    methods_.walks = wanted.walks && admits(kWalkSupport);
    methods_.closing = wanted.closing && admits(single ? kCloseTourSupport : kCloseFleetSupport) &&
                       instance.size() - 1 <= kLargestClosed;
}

double Prover::cost_of(const std::vector<Route>& plan) const { return emvrp::plan_cost(instance_, as_trips(plan)); }

void Prover::raise(double bound, Control& control) {
    if (bound < kInfinity) bound_ = std::max(bound_, bound - kUnderflow);
    control.report_bound(exchange_.of(bound_));
}

void Prover::prove_quickly(double share, Effort& effort) {
    using namespace tuning;
    const double seconds = share * effort.left();
    if (paths_ && (seconds < kQuickRerun * quick_seconds_ || quick_is_spent_)) return;
    quick_seconds_ = std::max(seconds, kLeastQuickSeconds);
    Control& control = effort.control();
    if (!view_) paths_ = depot_paths(instance_, kPathShare * seconds, control);
    const Floors least = methods_.floors ? floors(instance_, *paths_, control) : Floors();
    const double weight = instance_.sole_type().weight;
    raise(least.load + weight * least.length, control);
    if (!methods_.tree) return;

    const double size = instance_.size();
    const bool dense = instance_.has(Feature::matrix) || size <= model_tuning::kLargestDenseTree;
    const double setting_up = size * (dense ? kDenseTreeSeconds * size : kIndexedTreeSeconds);
    const double affordable = (seconds - 2 * setting_up) / (kTreeStepSeconds * size) / kTreeStepReserve;
    const int steps = static_cast<int>(std::clamp<double>(affordable, 0, kMostTreeSteps));
    quick_is_spent_ = steps == kMostTreeSteps;
    if (weight > 0 || size <= kLargestWalk) {
        HeldKarp relaxed = held_karp(instance_, steps < kFewestTreeSteps ? 0 : steps, control);
        raise(least.load + weight * relaxed.length_bound, control);
        tree_prices_ = std::move(relaxed.prices);
    }
    effort.spend(std::min(seconds, setting_up + steps * (kTreeStepSeconds * size)));
}

void Prover::prove_by_bands(double share, double target, Effort& effort) {
    using namespace tuning;
    const double enough = kConvergedSeconds * std::pow(instance_.size(), kConvergedPower) + kConvergedLeast;
    const double seconds = std::min(share * effort.left(), enough);
    if (seconds < kBandRerun * band_seconds_) return;
    band_seconds_ = seconds;
    raise(band_bound(*view_, tree_prices_, seconds, target, effort), effort.control());
}

// Tries ever higher limits. Each search that finishes proves its limit, or finds the optimum below it.
void Prover::close(double plan_cost, double target, double seconds, Effort& whole) {
    constexpr double same_cost = 1 - 1e-13;
    constexpr double searched = 1 + 1e-12;  // of the limit, for the rounding of the search's own sums
    constexpr double claimed = 1 - 1e-11;   // of it
    constexpr double past_target = 1 + 2e-9;
    Effort effort(whole.control(), seconds);
    Prices prices;
    double relaxed = 0;
    const WalkDp* dp = walks_->filled(prices, relaxed, effort);
    const double unit = view_->unit;
    const double goal = std::min(plan_cost, target * past_target);
    double step = std::max(tuning::kFirstRaise, tuning::kRaiseShare * (bound_ / unit - relaxed));
    for (; dp != nullptr && bound_ < target; step *= tuning::kRaiseGrowth) {
        const double limit = std::min(goal, std::max(bound_, relaxed * unit) + step * unit);
        const Relaxation relaxation{walks_->model(), *dp, prices, relaxed};
        const Closing closing = (view_->single ? close_tour : close_fleet)(relaxation, limit / unit * searched, effort);
        double found = closing.plan.empty() ? kInfinity : 0;
        for (const Route& route : closing.plan) found += relaxed_route_cost(instance_, route);
        if (found < plan_cost * same_cost && cost_of(closing.plan) < kInfinity) {
            better_plan_ = closing.plan;
            plan_cost = found;
        }
        if (!closing.finished) break;
        raise(std::min({limit, plan_cost, found}) * claimed, whole.control());
        // A cheaper plan that breaks a rule which the search relaxes would be found again at any higher limit.
        if (found < std::min(limit, plan_cost * same_cost)) methods_.closing = false;
        closed_ = methods_.closing && limit >= plan_cost;
        if (closed_ || !methods_.closing || limit >= goal) break;
    }
    whole.spend(effort.spent());
}

void Prover::prove_by_walks(const std::vector<Route>& plan, double target, Effort& effort) {
    using namespace tuning;
    const double plan_cost = plan.empty() ? kInfinity : cost_of(plan);
    std::vector<Route> oriented;
    for (const Route& route : plan_cost < kInfinity ? plan : std::vector<Route>())
        oriented.push_back(view_->oriented(route));
    if (!walks_) walks_ = std::make_unique<WalkBound>(*view_, methods_.kernel);
    while (!effort.exhausted() && bound_ < target && !closed_) {
        const double before = effort.spent();
        const bool improving = walks_->improve(oriented, plan_cost / view_->unit, effort);
        raise(view_->as_energy(walks_->bound()), effort.control());
        const double round = effort.spent() - before;
        unanswered_seconds_ += round;
        const double gap = plan_cost / view_->unit - walks_->bound();
        // Closing starts with a round of its own, so it waits for several; for few where it is likely to succeed.
        const double wait =
            kClosingBackOff * closing_seconds_ + (gap < kLikelyGap ? kRoundsWhenLikely : kRoundsBeforeClosing) * round;
        const bool closable = methods_.closing && plan_cost < kInfinity;
        const double cheapest = better_plan_.empty() ? plan_cost : cost_of(better_plan_);
        if (closable && !improving && effort.left() > 2 * closing_seconds_) {
            closing_seconds_ = effort.left();
            close(cheapest, target, effort.left() * 2, effort);
        } else if (closable && gap < kClosableGap && unanswered_seconds_ > wait) {
            closing_seconds_ = std::exchange(unanswered_seconds_, 0) / 2;
            close(cheapest, target, std::min(closing_seconds_, effort.left()), effort);
        }
        if (!improving) break;
    }
    EMVRP_CHECK(bound_ <= plan_cost);
}

void Prover::improve(const std::vector<Route>& plan, double target, double seconds, Control& control) {
    using namespace tuning;
    Effort effort(control, seconds);
    better_plan_.clear();
    const int size = instance_.size();
    const double least = kViewSeconds * size * size + (methods_.bands && methods_.tree ? kLeastBandSeconds * size : 0);
    const bool small = size - 1 > 2 && size - 1 <= kLargestWalk && effort.left() > least;
    prove_quickly(small ? kQuickShare : 1, effort);
    if (!small || bound_ >= target || control.stopped()) return;
    if (!view_) view_.emplace(instance_, *paths_);
    if (!view_->is_usable()) return;
    const bool walks = methods_.walks && (walks_ || WalkBound::is_affordable(*view_, effort.left()));
    const double band_share = size > kBandsPayFrom ? kBandShare : kBandShareWhenSmall;
    if (methods_.bands) prove_by_bands(walks ? band_share : 1, target, effort);
    if (walks) prove_by_walks(plan, target, effort);
    if (!walks && !methods_.bands) prove_quickly(1, effort);
}

}  // namespace emvrp::bound
