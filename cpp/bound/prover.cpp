#include "bound/prover.hpp"

#include <algorithm>

#include "model/held_karp.hpp"
#include "model/route_rules.hpp"

namespace emvrp::bound {

void Prover::raise(double bound, Control& control) {
    if (bound > bound_ && bound < kInfinity) bound_ = bound;
    control.report_bound(bound_);
}

void Prover::prove_quickly(Effort& effort) {
    paths_ = depot_paths(instance_, effort.left() / 4, effort.control());
    raise(instance_.vehicle_weight * held_karp(instance_, 20, effort.control()).length_bound + load_bound(instance_, *paths_, effort.control()), effort.control());
}

void Prover::improve(const std::vector<Route>& plan, double target, double seconds, Control& control) {
    Effort effort(control, seconds);
    prove_quickly(effort);
    if (instance_.size() > kLargestWalk) return;
    if (!view_) view_.emplace(instance_, *paths_);
    const int levels = WalkBound::affordable_levels(*view_, effort.left());
    if (levels == 0) return;
    if (!walks_) walks_ = std::make_unique<WalkBound>(*view_, levels, methods_.kernel);
    while (!effort.exhausted() && bound_ < target && !walks_->converged()) {
        walks_->improve(plan, plan_energy(instance_, plan) / view_->unit, effort);
        raise(walks_->bound() * view_->unit, control);
    }
}

}  // namespace emvrp::bound
