#include "bound/scheduler.hpp"

#include <algorithm>
#include <cmath>

#include "bound/tuning.hpp"
#include "model/route.hpp"

namespace emvrp::bound {
namespace {

// Branch-cut-and-price scales its linear programs by the cost of its first plan.
bool is_usable_cost(double cost) { return cost > tuning::kMinBcpPlanCost && cost < kInfinity; }

}  // namespace

BoundScheduler::BoundScheduler(const Instance& instance, MakeLinearProgram make_program, Methods methods)
    : instance_(instance), make_program_(std::move(make_program)), methods_(methods) {
    constexpr Support once_levelled{kBranchCutPriceSupport.modelled | kOwnLegFeatures};
    methods_.branch_cut_price = methods.branch_cut_price && once_levelled.models(instance.features) &&
                                instance.stops <= kMaxBranchCutPriceStops;
    if (instance.has(Feature::descents)) bound_ = -kInfinity;
    if (kHomogeneousSupport.models(instance.features)) homogeneous_.emplace(instance, methods);
}

void BoundScheduler::improve(const Routes& plan, double target, double seconds, Control& control) {
    Effort effort(control, seconds);
    better_plan_.clear();
    incumbent_ = plan;
    incumbent_cost_ = plan_cost(instance_, plan);
    const bool is_done = take_turns(target, effort);
    if (!is_done) run_homogeneous(target, effort);
}

// The two methods take turns of growing length until branch-cut-and-price is ahead, and then it gets the rest. Returns
// false if what is left of the effort should go to the homogeneous bound.
bool BoundScheduler::take_turns(double target, Effort& effort) {
    using namespace tuning;
    // The target stands for a gap, so it falls in proportion when a better plan is found.
    const double target_ratio =
        incumbent_cost_ > 0 && incumbent_cost_ < kInfinity ? target / incumbent_cost_ : kInfinity;
    const auto is_done = [&] {
        const double wanted = incumbent_cost_ > 0 ? std::min(target, target_ratio * incumbent_cost_) : target;
        return is_closed_ || bound_ >= wanted || effort.exhausted();
    };
    const auto bcp_leads = [&] { return bcp_ && bcp_->bound() + bcp_offset() >= bound_; };
    // The Lagrangian bound is loose if it leaves out a rule, and then it gets less time.
    const bool is_loose = !instance_.features.within(lagrangian::kLagrangianSupport.modelled |
                                                     Features{Feature::capacity, Feature::prices});
    turn_seconds_ = std::max(turn_seconds_, kFirstTurnSeconds * instance_.stops * instance_.stops);
    for (; suits_bcp(); turn_seconds_ *= kTurnGrowth) {
        const double start_seconds = std::max(kMinBcpSeconds, kMinBcpTurns * turn_seconds_);
        if (!bcp_ && methods_.lagrangian && effort.left() < start_seconds) return false;
        if (!bcp_leads()) {
            const double round_seconds = kMinTurnsLeft * turn_seconds_;
            if (!is_loose && methods_.lagrangian && effort.left() < round_seconds) return false;
            Effort turn =
                effort.at_most(is_loose ? kLooseShare * std::min(effort.left(), round_seconds) : turn_seconds_);
            run_homogeneous(target, turn);
            if (is_done()) return true;
        }
        const double bcp_seconds = (is_loose ? kBcpTurnsIfLoose : kBcpTurns) * turn_seconds_;
        const bool is_last_turn = bcp_leads() || effort.left() < 2 * bcp_seconds;
        run_bcp(target, effort.at_most(is_last_turn ? kInfinity : bcp_seconds));
        if (is_done()) return true;
        if (is_last_turn) return bcp_leads() && !bcp_->is_finished();
    }
    return false;
}

bool BoundScheduler::suits_bcp() const {
    const bool has_usable_plan = !incumbent_.empty() && is_usable_cost(std::abs(incumbent_cost_));
    if (!methods_.branch_cut_price || !has_usable_plan) return false;
    if (bcp_) return !bcp_->is_finished();
    if (!methods_.lagrangian) return true;
    if (lagrangian::kBoundedDpSupport.models(instance_.features)) return false;
    // The number of labels grows exponentially with the length of a route, unless time windows limit it.
    const int served = instance_.stops - count(unvisited_stops(instance_, incumbent_));
    return served <= tuning::kMaxBcpStopsPerRoute * count(incumbent_) || instance_.has(Feature::times);
}

void BoundScheduler::raise_bound(double bound, Control& control) {
    if (bound < kInfinity) bound_ = std::max(bound_, bound);
    control.report_bound(bound_);
}

void BoundScheduler::offer_plan(const Routes& plan) {
    const double cost = plan.empty() ? kInfinity : plan_cost(instance_, plan);
    if (cost < incumbent_cost_) {
        incumbent_ = plan;
        incumbent_cost_ = cost;
        better_plan_ = plan;
    }
}

void BoundScheduler::run_bcp(double target, Effort effort) {
    Control& control = effort.control();
    if (instance_.has(Feature::descents) && !levelled_) {
        levelled_ = levelled(instance_, control);
        if (!levelled_) return;
    }
    if (!bcp_) {
        const Instance& instance = levelled_ ? levelled_->instance : instance_;
        if (!is_usable_cost(plan_cost(instance, incumbent_))) {
            methods_.branch_cut_price = false;
            return;
        }
        bcp_.emplace(instance, incumbent_, make_program_(), methods_, bcp_offset(), control);
    }
    bcp_->improve(incumbent_, target - bcp_offset(), effort);
    raise_bound(bcp_->bound() + bcp_offset(), control);
    offer_plan(bcp_->best_plan());
}

void BoundScheduler::run_homogeneous(double target, Effort& effort) {
    if (!homogeneous_) {
        run_relaxations(target, effort);
        return;
    }
    std::vector<Stops> routes;
    for (const Route& route : incumbent_) routes.push_back(route.stops);
    homogeneous_->improve(routes, target, effort.part(1));
    raise_bound(homogeneous_->bound(), effort.control());
    offer_plan(as_routes(homogeneous_->better_plan()));
    is_closed_ = homogeneous_->is_closed();
}

void BoundScheduler::run_relaxations(double target, Effort& effort) {
    Control& control = effort.control();
    const double setup_seconds = tuning::kPathShare * effort.left();
    if (instance_.has(Feature::hills) && !flattened_) flattened_ = flattened(instance_, control);
    const Instance& flat = flattened_ ? flattened_->instance : instance_;
    const double offset = flattened_ ? flattened_->offset : 0;
    if (!per_stop_ && methods_.simple && kPerStopBoundsSupport.admits(flat.features)) {
        per_stop_ = per_stop_bounds(flat, depot_paths(flat, setup_seconds, control), control);
        raise_bound(per_stop_->total + offset - kUnderflow, control);
    }
    if (relaxations_.empty() && kHomogeneousSupport.admits(flat.features))
        add_relaxations(flat, offset, setup_seconds, control);
    for (auto& [relaxation, relaxed_bound] : relaxations_) {
        if (bound_ >= target || relaxed_bound.is_closed()) continue;
        const bool is_last = &relaxation == &relaxations_.back().relaxation;
        relaxed_bound.improve(relaxation.to_relaxed(incumbent_), relaxation.conversion.to_relaxed(target),
                              effort.part(is_last ? 1 : tuning::kQuickShare));
        raise_bound(relaxation.conversion.to_original(relaxed_bound.bound()) - kUnderflow, control);
        offer_plan(relaxation.to_original(relaxed_bound.better_plan()));
    }
}

// The quick bounds cannot skip a stop, so the first relaxation leaves out the optional stops and adds a constant for
// them. If there are any, a second relaxation keeps them for the Lagrangian bound.
void BoundScheduler::add_relaxations(const Instance& instance, double offset, double seconds, Control& control) {
    const bool has_optional = instance.has(Feature::optional_stops);
    if (control.stopped()) return;
    if (auto required = HomogeneousRelaxation::of(instance, /*keep_optional=*/false, seconds, control)) {
        required->conversion.constant += offset;
        if (per_stop_) required->conversion.constant += per_stop_->optional_stops;
        Methods methods = methods_;
        if (has_optional) methods.lagrangian = false;
        relaxations_.emplace_back(std::move(*required), methods);
    }
    if (!has_optional || control.stopped()) return;
    if (auto all = HomogeneousRelaxation::of(instance, /*keep_optional=*/true, seconds, control)) {
        all->conversion.constant += offset;
        relaxations_.emplace_back(std::move(*all), methods_);
    }
}

}  // namespace emvrp::bound
