#include "bound/prover.hpp"

#include <algorithm>
#include <cmath>

#include "bound/flows/closing.hpp"
#include "bound/flows/lift.hpp"
#include "bound/quick/floors.hpp"
#include "model/held_karp.hpp"
#include "model/route.hpp"
#include "model/tuning.hpp"

namespace emvrp::bound {

Prover::Prover(const Instance& instance, Methods wanted, Exchange exchange)
    : instance_(instance), methods_(wanted), exchange_(exchange) {
    const auto admits = [&](const Support& support) { return support.admits(instance.features); };
    methods_.floors = wanted.floors && admits(kFloorsSupport);
    methods_.tree = wanted.tree && admits(kTreeSupport);
    methods_.flows = wanted.flows && admits(kFlowSupport) && instance.stops > 1;
    methods_.closing = wanted.closing && admits(kClosingSupport) && instance.stops <= kLargestClosed;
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
    if (weight > 0 || methods_.flows) {
        HeldKarp relaxed = held_karp(instance_, steps < kFewestTreeSteps ? 0 : steps, control);
        raise(least.load + weight * relaxed.length_bound, control);
        tree_ = std::move(relaxed.tree);
    }
    effort.spend(std::min(seconds, setting_up + steps * (kTreeStepSeconds * size)));
}

// With much more time than before, it does better to start afresh.
void Prover::prove_by_flows(const std::vector<Route>& plan, double share, double target, Effort& whole) {
    Effort effort(whole.control(), whole.part(share));
    if (effort.left() > tuning::kFlowRerun * flow_seconds_) {
        std::vector<std::pair<int, int>> edges;
        for (const Edge& edge : tree_) edges.emplace_back(edge.a, edge.b);
        for (const Route& route : plan) {
            for (int at = 1; at < count(route); ++at) edges.emplace_back(route[at - 1], route[at]);
        }
        flows_.emplace(*view_, std::move(edges), methods_.kernel);
        flow_seconds_ = 0;
    }
    flow_seconds_ += effort.left();
    extern double g_plan; g_plan = cost_of(plan) / view_->unit;
    if (flows_) flows_->improve(effort, [&](double bound) {
        raise(view_->as_energy(bound), effort.control());
        return bound_ >= target;
    });
    whole.spend(effort.spent());
}

// Tries ever wider searches. Each one proves its limit, or finds the optimum below it.
void Prover::close(double plan_cost, double target, Effort& effort) {
    constexpr double same_cost = 1 - 1e-13;
    constexpr double searched = 1 + 1e-12;  // of the limit, for the rounding of the search's own sums
    constexpr double claimed = 1 - 1e-11;   // of it
    constexpr double past_target = 1 + 2e-9;
    Control& control = effort.control();
    if (!flows_ || !flows_->proof()) return;
    const double affordable = P("LIFT", 0.1) * effort.left() / lifting_seconds(flows_->model());
    const int coarse = flows_->model().levels.top + 1;
    const int levels = std::max(coarse, (int)std::min({affordable, P("LIFTL", 8192), 3e7 / flows_->model().network.rows()}));
    const FlowModel model = lifted(flows_->model(), flows_->proof()->earned, levels, effort);
    Duo duo(control);
    const std::optional<FlowProof> proof = prove(model, 0, duo, control);
    if (!proof || !(proof->bound > -kInfinity)) return;
    raise(view_->as_energy(proof->bound), control);
    const Outlook outlook(model, control);
    effort.spend(2 * proof->seconds);
    LOG(1, "%.3fs %.3fw lifted %d exact %d gap %.3f from %.3f\n", control.elapsed(), effort.spent(), model.levels.top, model.levels.exact, 100 * (plan_cost / view_->unit / proof->bound - 1), 100 * (plan_cost / view_->unit / flows_->proof()->bound - 1));
    for (double width = P("W0", 200); bound_ < target && !effort.exhausted();) {
        const double goal = std::min(plan_cost, target * past_target);
        const double before = effort.left();
        const Closing closing = close_tour(model, *proof, outlook, goal / view_->unit * searched, static_cast<int>(width), effort);
        if (closing.limit == -kInfinity) break;
        const double found = closing.tour.empty() ? kInfinity : relaxed_route_cost(instance_, closing.tour);
        if (found < plan_cost * same_cost && cost_of({closing.tour}) < kInfinity) {
            better_plan_ = {closing.tour};
            plan_cost = found;
        }
        const double limit = closing.limit * view_->unit;
        LOG(1, "%.3fs %.3fw width %.0f/%d gap %.3f found %.5f\n", control.elapsed(), effort.spent(), width, closing.widest, 100 * (plan_cost / limit - 1), found / plan_cost);
        raise(std::min({limit, plan_cost, found}) * claimed, control);
        // A cheaper tour that breaks a rule which the search relaxes would be found again at any higher limit.
        if (found < std::min(limit, plan_cost * same_cost)) methods_.closing = false;
        closed_ = methods_.closing && limit >= plan_cost;
        const double growth = std::min({P("WG", 5), 0.7 * effort.left() / (before - effort.left()), tuning::kWidestLayer / width});
        if (closed_ || !methods_.closing || limit >= goal || !(growth > 1.5)) break;
        width *= growth;
    }
}

// Flows and closing take turns that grow, so that an easy tour is closed early.
void Prover::prove_tour(const std::vector<Route>& plan, double target, Effort& whole) {
    const double enough = P("TURN", 0.02) * std::pow(instance_.stops / 30.0, P("TURNP", 3));
    for (double turn = std::max(enough, 2 * flow_seconds_); bound_ < target && !closed_ && !whole.exhausted(); turn *= P("TG", 4)) {
        const bool last = whole.left() < 2.5 * turn;
        Effort effort(whole.control(), last ? whole.part(1) : turn);
        const std::vector<Route>& best = better_plan_.empty() ? plan : better_plan_;
        prove_by_flows(best, methods_.closing ? P("FSH", 0.6) : 1, target, effort);
        if (methods_.closing && bound_ < target) close(cost_of(best), target, effort);
        whole.spend(effort.spent());
        if (last) break;
    }
}

double Prover::improve(const std::vector<Route>& plan, double target, double seconds, Control& control) {
    using namespace tuning;
    Effort effort(control, seconds);
    better_plan_.clear();
    const double size = instance_.size();
    const double least = kLeastFlowSeconds * size + (instance_.has(Feature::matrix) ? kFlowPairSeconds * size * size : 0);
    const bool flows = methods_.flows && size <= kLargestFlow && effort.left() > least;
    prove_quickly(flows ? std::clamp(kQuickShare * least / effort.left(), kLeastQuickShare, kQuickShare) : 1, effort);
    if (!flows || bound_ >= target || control.stopped()) return effort.spent();
    if (!view_ || !view_->nearest.complete()) view_.emplace(instance_, *paths_, control);
    if (!view_->is_usable()) return effort.spent();
    if (methods_.closing && cost_of(plan) < kInfinity) {
        prove_tour(plan, target, effort);
    } else {
        prove_by_flows(plan, 1, target, effort);
    }
    return effort.spent();
}

}  // namespace emvrp::bound
