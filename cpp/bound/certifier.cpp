#include "bound/certifier.hpp"

#include <algorithm>
#include <cmath>

#include "bound/tuning.hpp"
#include "model/route.hpp"

namespace emvrp::bound {

Certifier::Certifier(const Instance& instance, MakeLinearProgram make_program, Methods wanted)
    : instance_(instance), make_program_(std::move(make_program)), methods_(wanted) {
    methods_.routes = wanted.routes && kRouteSupport.models(instance.features) && instance.stops <= kMostRouteStops;
    if (is_plain()) prover_.emplace(instance, wanted);
}

void Certifier::raise(double bound, Control& control) {
    if (bound < kInfinity) bound_ = std::max(bound_, bound);
    control.report_bound(bound_);
}

void Certifier::take(const Trips& plan) {
    const double cost = plan.empty() ? kInfinity : plan_cost(instance_, plan);
    if (cost < best_cost_) std::tie(best_cost_, better_plan_) = std::pair(cost, plan);
}

double Certifier::routes_share(const Trips& plan, double seconds) const {
    if (!methods_.routes || !(best_cost_ > tuning::kLeastRoutedCost && best_cost_ < kInfinity) || (routes_ && routes_->is_spent())) return 0;
    if (!methods_.flows) return 1;
    if (P("RSH", -1) >= 0) return P("RSH", -1);
    return 0.9;
}

void Certifier::improve(const Trips& plan, double target, double seconds, Control& control) {
    Effort effort(control, seconds);
    better_plan_.clear();
    best_cost_ = plan_cost(instance_, plan);
    const double share = routes_share(plan, effort.left());
    prove_plainly(plan, target, 1 - share, effort);
    if (share == 0 || closed_ || bound_ >= target || control.stopped()) return;
    prove_by_routes(better_plan_.empty() ? plan : better_plan_, target, effort);
    if (!closed_ && bound_ < target && !effort.exhausted()) prove_plainly(plan, target, 1, effort);
}

void Certifier::prove_by_routes(const Trips& plan, double target, Effort& effort) {
    if (!routes_) routes_.emplace(instance_, plan, make_program_());
    routes_->improve(plan, target, effort);
    raise(routes_->bound(), effort.control());
    take(routes_->best_plan());
    closed_ = routes_->is_closed();
}

void Certifier::prove_plainly(const Trips& plan, double target, double share, Effort& effort) {
    if (!is_plain()) return prove_relaxed(plan, target, share, effort);
    std::vector<Route> routes;
    for (const Trip& trip : better_plan_.empty() ? plan : better_plan_) routes.push_back(trip.stops);
    prover_->improve(routes, target, effort.part(share));
    raise(prover_->bound(), effort.control());
    take(as_trips(prover_->better_plan()));
    closed_ = prover_->is_closed();
}

// With optional stops, one view leaves them out for the sake of the tree, and another keeps them for the flows.
void Certifier::prove_relaxed(const Trips& plan, double target, double share, Effort& effort) {
    Control& control = effort.control();
    const double setting_up = tuning::kPathShare * share * effort.left();
    if (!floors_ && methods_.floors && kStopFloorsSupport.admits(instance_.features)) {
        floors_ = stop_floors(instance_, depot_paths(instance_, setting_up, control), control);
        raise(floors_->plan - kUnderflow, control);
    }
    const bool optional = instance_.has(Feature::optional_stops);
    const bool is_first = views_.empty() && kPlainViewSupport.admits(instance_.features);
    for (const bool with_optional : {false, true}) {
        if (!is_first || (with_optional && !optional) || control.stopped()) break;
        std::optional<PlainView> view = PlainView::of(instance_, with_optional, setting_up, control);
        if (view && !with_optional) view->exchange.added += floors_ ? floors_->optional : 0;
        Methods methods = methods_;
        methods.flows = methods.flows && with_optional == optional;
        if (view) views_.emplace_back(std::move(*view), methods);
    }
    for (auto& [view, prover] : views_) {
        if (bound_ >= target || prover.is_closed()) continue;
        const double own = &view == &views_.back().view ? share : tuning::kQuickShare * share;
        const Exchange& exchange = view.exchange;
        prover.improve(view.routes_of(plan), (target - exchange.added) / exchange.rate, effort.part(own));
        raise(exchange.of(prover.bound()) - kUnderflow, control);
        Trips found = as_trips(prover.better_plan());
        for (Trip& trip : found) {
            for (int& stop : trip.stops) stop = view.nodes[stop];
        }
        take(found);
    }
}

}  // namespace emvrp::bound
