#include "bound/prover.hpp"

#include <algorithm>
#include <cmath>

#include "bound/band_bound.hpp"
#include "bound/closing.hpp"
#include "model/held_karp.hpp"
#include "model/route_rules.hpp"

namespace emvrp::bound {

void Prover::raise(double bound, Control& control) {
    if (bound > bound_ && bound < kInfinity) bound_ = bound;
    control.report_bound(bound_);
}

// Each method starts afresh, so it is run again only when it can have much more time than before.
void Prover::prove_quickly(double share, Effort& effort) {
    const double seconds = share * effort.left();
    if (paths_ && (seconds < 3 * quick_seconds_ || quick_is_spent_)) return;
    quick_seconds_ = std::max(seconds, 1e-4);
    Control& control = effort.control();
    const double size = instance_.size();
    const bool dense = !instance_.distances.has_positions();
    if (!view_) paths_ = depot_paths(instance_, seconds / 4, control);
    if (!methods_.quick) return;
    const Floors least = floors(instance_, *paths_, control);
    raise(least.load + instance_.vehicle_weight * least.length, control);
    const double per_iteration = 6e-7 * size;
    const double setting_up = size * (dense || size <= 200 ? 1.5e-8 * size : 1e-5);
    const int iterations = static_cast<int>(std::clamp((seconds - 2 * setting_up) / per_iteration / 1.3, 0.0, 1000.0));
    quick_is_spent_ = iterations == 1000;
    if (instance_.vehicle_weight > 0 || size <= kLargestWalk) {
        HeldKarp relaxed = held_karp(instance_, iterations < 5 ? 0 : iterations, control);
        raise(least.load + instance_.vehicle_weight * relaxed.length_bound * (1 - 1e-15), control);
        tree_prices_ = std::move(relaxed.prices);
    }
    effort.spend(std::min(seconds, setting_up + iterations * per_iteration));
}

void Prover::prove_by_bands(double share, double target, Effort& effort) {
    const double most = 3e-5 * std::pow(instance_.size(), 2.2) + 0.01;  // by when it has converged
    const double seconds = std::min(share * effort.left(), most);
    if (seconds < 2.5 * band_seconds_) return;
    band_seconds_ = seconds;
    raise(view_->unit * band_bound(*view_, tree_prices_, seconds, target / view_->unit, effort), effort.control());
}

// Tries ever higher limits. Each search that finishes proves its limit, or finds the optimum below it.
void Prover::close(double plan_cost, double target, double seconds, Effort& whole) {
    Effort effort(whole.control(), seconds);
    Prices prices;
    double relaxed = 0;
    const WalkDp* dp = walks_->filled(prices, relaxed, effort);
    const double unit = view_->unit;
    const double goal = std::min(plan_cost, target * (1 + 2e-9));
    for (double step = std::max(0.02, 0.1 * (bound_ / unit - relaxed)); dp != nullptr && bound_ < target;
         step *= 1.15) {
        const double limit = std::min(goal, std::max(bound_, relaxed * unit) + step * unit);
        const Relaxation relaxation{walks_->model(), *dp, prices, relaxed};
        const Closing closing =
            (view_->single ? close_tour : close_fleet)(relaxation, limit / unit * (1 + 1e-12), effort);
        const double found = closing.plan.empty() ? kInfinity : plan_energy(instance_, closing.plan);
        if (found < plan_cost * (1 - 1e-13)) {
            better_plan_ = closing.plan;
            plan_cost = found;
        }
        if (!closing.finished) break;
        raise(std::min(limit, plan_cost) * (1 - 1e-11), whole.control());
        closed_ = limit >= plan_cost;
        if (closed_ || limit >= goal) break;
    }
    whole.spend(effort.spent());
}

void Prover::prove_by_walks(const std::vector<Route>& plan, double target, Effort& effort) {
    const double plan_cost = plan.empty() ? kInfinity : plan_energy(instance_, plan);
    std::vector<Route> oriented;
    for (const Route& route : plan_cost < kInfinity ? plan : std::vector<Route>())
        oriented.push_back(view_->oriented(route));
    // The tour search keeps only the cheapest way to each state, which a limit on distance would not allow.
    const bool closable = methods_.closing && plan_cost < kInfinity && instance_.size() - 1 <= kLargestClosed &&
                          !(view_->single && instance_.max_distance < kInfinity);
    if (!walks_) walks_ = std::make_unique<WalkBound>(*view_, methods_.kernel);
    while (!effort.exhausted() && bound_ < target && !closed_) {
        const double before = effort.spent();
        const bool improving = walks_->improve(oriented, plan_cost / view_->unit, effort);
        raise(walks_->bound() * view_->unit, effort.control());
        unanswered_seconds_ += effort.spent() - before;
        const double gap = plan_cost / view_->unit - walks_->bound();  // in typical legs
        // Closing starts with a round of its own, so it waits for several; for few where it is likely to succeed.
        if (closable && !improving && effort.left() > 2 * closing_seconds_) {
            closing_seconds_ = effort.left();
            close(plan_cost, target, effort.left() * 2, effort);
        } else if (closable && gap < 2.5 &&
                   unanswered_seconds_ > 3 * closing_seconds_ + (gap < 1 ? 5 : 20) * (effort.spent() - before)) {
            closing_seconds_ = std::exchange(unanswered_seconds_, 0) / 2;
            close(plan_cost, target, std::min(closing_seconds_, effort.left()), effort);
        }
        if (!improving) break;
    }
}

void Prover::improve(const std::vector<Route>& plan, double target, double seconds, Control& control) {
    Effort effort(control, seconds);
    better_plan_.clear();
    const double size = instance_.size();
    const bool small =
        size > 3 && size - 1 <= kLargestWalk &&
        effort.left() > 1e-6 * size * size + (instance_.vehicles == 1 && methods_.quick ? 6e-4 * size : 0);
    prove_quickly(small ? 0.1 : 1, effort);
    if (!small || bound_ >= target || control.stopped()) return;
    if (!view_) view_.emplace(instance_, *paths_);
    const bool walks = methods_.walks && (walks_ || WalkBound::is_affordable(*view_, effort.left()));
    if (methods_.bands && view_->single) prove_by_bands(walks ? (size > 150 ? 0.2 : 0.05) : 1, target, effort);
    if (walks) prove_by_walks(plan, target, effort);
    if (!walks && !view_->single) prove_quickly(1, effort);
}

}  // namespace emvrp::bound
