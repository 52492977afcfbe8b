#include "bound/certifier.hpp"

#include <algorithm>

#include "bound/tuning.hpp"
#include "model/route.hpp"

namespace emvrp::bound {

Certifier::Certifier(const Instance& instance, Methods wanted) : instance_(instance), methods_(wanted) {
    if (is_plain()) prover_.emplace(instance, wanted);
}

void Certifier::improve(const Trips& plan, double target, double seconds, Control& control) {
    better_plan_.clear();
    if (!is_plain()) return improve_relaxed(plan, target, seconds, control);
    std::vector<Route> routes;
    for (const Trip& trip : plan) routes.push_back(trip.stops);
    prover_->improve(routes, target, seconds, control);
    bound_ = prover_->bound();
    better_plan_ = as_trips(prover_->better_plan());
}

void Certifier::improve_relaxed(const Trips& plan, double target, double seconds, Control& control) {
    const auto raise = [&](double bound) {
        if (bound < kInfinity) bound_ = std::max(bound_, bound - kUnderflow);
        control.report_bound(bound_);
    };
    const double share = tuning::kPathShare * std::min(seconds, control.remaining());
    if (!floors_ && methods_.floors && kStopFloorsSupport.admits(instance_.features)) {
        floors_ = stop_floors(instance_, depot_paths(instance_, tuning::kPathShare * seconds, control), control);
        raise(floors_->plan);
    }
    if (!view_ && kPlainViewSupport.admits(instance_.features) && !control.stopped()) {
        view_ = PlainView::of(instance_, share, control);
        if (view_) view_->exchange.added += floors_ ? floors_->optional : 0;
        if (view_) prover_.emplace(view_->instance, methods_, view_->exchange);
    }
    if (!view_ || bound_ >= target || prover_->is_closed()) return;
    const Exchange& exchange = view_->exchange;
    prover_->improve(view_->routes_of(plan), (target - exchange.added) / exchange.rate, seconds, control);
    raise(exchange.of(prover_->bound()));
    Trips found = as_trips(prover_->better_plan());
    for (Trip& trip : found) {
        for (int& stop : trip.stops) stop = view_->nodes[stop];
    }
    if (!found.empty() && plan_cost(instance_, found) < kInfinity) better_plan_ = std::move(found);
}

}  // namespace emvrp::bound
