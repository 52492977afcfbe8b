#include "bound/exact/subset_labelling.hpp"

#include <algorithm>
#include <bit>

#include "bound/tuning.hpp"
#include "model/route.hpp"
#include "support/sorting.hpp"

namespace emvrp::bound {

SubsetLabelling::SubsetLabelling(const Instance& instance, int type)
    : instance_(instance),
      type_(instance.types[type]),
      forward_(PartialRoutes::make(instance, type, Direction::forward)),
      backward_(PartialRoutes::make(instance, type, Direction::backward)),
      start_(forward_->reset()),
      labels_{{.route = backward_->reset()}},
      first_label_{0, 1} {}

bool SubsetLabelling::run(Control& control) {
    for (unsigned set = 1; set < bit_of(instance_.size()); ++set) {
        if (control.stopped() || count(labels_) > tuning::kMaxEnumerationLabels) return false;
        for (int stop = 1; stop <= instance_.stops; ++stop) {
            if ((set & bit_of(stop)) != 0) add_labels(stop, set ^ bit_of(stop));
        }
        first_label_.push_back(count(labels_));
    }
    return true;
}

// Both must have the same stops and the same first stop. So their loads are equal, and need no comparison.
bool SubsetLabelling::dominates(const Label& label, const Label& other) const {
    return label.route.cost + other.route.surcharge_for(label.route.length) <= other.route.cost &&
           backward_->consumes_no_more(label.route, other.route);
}

// Adds the non-dominated labels that begin with `stop` and then serve the set `rest`.
void SubsetLabelling::add_labels(int stop, unsigned rest) {
    pareto_front_.clear();
    for (int parent = first_label_[rest]; parent < first_label_[rest + 1]; ++parent) {
        Label label{.route = {}, .parent = parent};
        if (!backward_->extend(labels_[parent].route, stop, label.route)) continue;
        if (std::ranges::any_of(pareto_front_, [&](const Label& other) { return dominates(other, label); })) continue;
        std::erase_if(pareto_front_, [&](const Label& other) { return dominates(label, other); });
        backward_->keep();
        pareto_front_.push_back(label);
    }
    labels_.insert(labels_.end(), pareto_front_.begin(), pareto_front_.end());
}

// Completes the set's labels with the leg from the depot, and takes the cheapest that route_cost() accepts. That
// function adds from the first stop to the last, as `evaluate` does, so it has the last word on rounding.
BestRoute SubsetLabelling::best_route(unsigned set) {
    completed_.clear();
    for (int index = first_label_[set]; index < first_label_[set + 1]; ++index) {
        const PartialRoute& route = labels_[index].route;
        if (!backward_->can_join(route, *forward_, start_)) continue;
        const PartialRoutes::Arc& first_leg = backward_->arc(0, route.stop);
        const double leg_cost = Energy<>::cost_per_distance(type_, route.load_on_rest) * first_leg.length;
        completed_.emplace_back(route.cost + leg_cost + first_leg.surcharge, index);
    }
    sort_keyed(completed_);
    for (const auto& [cost, label] : completed_) {
        BestRoute best;
        best.stops.reserve(std::popcount(set));
        for (int index = label; index > 0; index = labels_[index].parent)
            best.stops.push_back(labels_[index].route.stop);
        best.cost = route_cost(instance_, type_.index, best.stops);
        if (best.cost != kInfinity) return best;
    }
    return {};
}

}  // namespace emvrp::bound
