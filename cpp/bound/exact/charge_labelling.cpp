#include "bound/exact/charge_labelling.hpp"

#include <algorithm>
#include <queue>
#include <utility>

#include "bound/tuning.hpp"
#include "model/route.hpp"

namespace emvrp::bound {
namespace {

// The problem of this type alone.
Instance without_battery(const Instance& instance, VehicleType type) {
    type.max_energy = kInfinity;
    ProblemData data = instance;
    data.types = {std::move(type)};
    return Instance(std::move(data));
}

VehicleType priced_by_energy(VehicleType type) {
    type.empty_cost = type.weight;
    type.load_cost = type.load_factor;
    type.price = 1;
    return type;
}

// The least cost of serving the set, with `first` as its first stop and these pickups aboard all the way.
double least_completion(const SubsetLabelling& labelling, const VehicleType& type, unsigned set, int first,
                        double pickups) {
    double least = kInfinity;
    for (const auto& [route, parent] : labelling.labels_of(set)) {
        if (route.stop == first)
            least = std::min(least, route.cost + Energy<>::carrying_cost(type, pickups) * route.length);
    }
    return least;
}

}  // namespace

ChargeLabelling::ChargeLabelling(const Instance& instance, int type)
    : instance_(instance),
      type_(instance.types[type]),
      max_energy_(type_.max_energy / kRoundDown),
      without_battery_(without_battery(instance, type_)),
      priced_by_energy_(without_battery(instance, priced_by_energy(type_))),
      by_cost_(without_battery_, 0),
      by_energy_(priced_by_energy_, 0),
      forward_(PartialRoutes::make(without_battery_, 0, Direction::forward)),
      last_alike_(bit_of(instance.size()) * instance.size(), -1) {}

std::optional<BestRoute> ChargeLabelling::best_route(unsigned set, Control& control) {
    for (const Label& label : labels_) last_alike_[label.rest * instance_.size() + label.route.stop] = -1;
    labels_.assign(1, {.route = forward_->reset(), .discharge = {}, .rest = set});
    for (int stop = 1; stop < instance_.size(); ++stop) {
        if ((set & bit_of(stop)) != 0) labels_[0].deliveries += instance_.deliveries[stop];
    }

    // The greatest entry comes first. It has the least bound, and among equal bounds the latest label.
    std::priority_queue<std::pair<double, int>> queue;
    queue.emplace(0, 0);
    BestRoute best;
    for (int steps = 1; !queue.empty() && -queue.top().first < best.cost; ++steps) {
        if (steps % kSlowSteps == 0 && control.stopped()) return std::nullopt;
        if (count(labels_) > tuning::kMaxEnumerationLabels) return std::nullopt;
        const int label = queue.top().second;
        queue.pop();
        if (labels_[label].rest == 0) {
            // The bound lacks what is spilled on the last leg, so a later label may still be cheaper.
            Stops stops = stops_of(label);
            const double cost = route_cost(instance_, type_.index, stops);
            if (cost < best.cost) best = {.cost = cost, .stops = std::move(stops)};
        }
        for (int stop = 1; stop < instance_.size(); ++stop) {
            if ((labels_[label].rest & bit_of(stop)) == 0) continue;
            if (const std::optional<double> bound = extend(label, stop)) queue.emplace(-*bound, count(labels_) - 1);
        }
    }
    return best;
}

// Adds the label that has one more stop, and returns a lower bound on the cost of its routes. Returns nothing if the
// label is infeasible or dominated.
std::optional<double> ChargeLabelling::extend(int parent, int stop) {
    Label label = labels_[parent];
    const Leg leg = instance_.leg(type_, parent == 0 ? type_.start : label.route.stop, stop);
    if (leg.forbidden()) return std::nullopt;
    label.discharge.drive(type_, leg, label.deliveries + label.pickups);
    const double energy = least_completion(by_energy_, priced_by_energy_.sole_type(), label.rest, stop, label.pickups);
    if (std::max(label.discharge.peak, label.discharge.used + energy) > max_energy_) return std::nullopt;
    if (!forward_->extend(labels_[parent].route, stop, label.route)) return std::nullopt;

    label.distance_cost += type_.distance_cost() * leg.length;
    const double bound = cost_of(label) + least_completion(by_cost_, type_, label.rest, stop, label.pickups);
    label.deliveries -= instance_.deliveries[stop];
    label.pickups += instance_.pickups[stop];
    label.rest ^= bit_of(stop);
    label.parent = parent;
    int& last_alike = last_alike_[label.rest * instance_.size() + stop];
    label.previous_alike = last_alike;
    if (is_dominated(label)) return std::nullopt;
    forward_->keep();
    last_alike = count(labels_);
    labels_.push_back(label);
    return bound;
}

double ChargeLabelling::cost_of(const Label& label) const {
    return type_.fixed_cost + label.distance_cost + type_.price * label.discharge.used;
}

// More charge now never means less charge later. It may be spilled, though, so it cannot make up for another cost.
bool ChargeLabelling::is_dominated(const Label& label) const {
    for (int index = label.previous_alike; index >= 0; index = labels_[index].previous_alike) {
        const Label& other = labels_[index];
        const bool is_surely_feasible =
            other.discharge.peak <= std::max(label.discharge.peak, kRoundDown * type_.max_energy);
        if (is_surely_feasible && other.discharge.used <= label.discharge.used &&
            other.distance_cost <= label.distance_cost && forward_->consumes_no_more(other.route, label.route))
            return true;
    }
    return false;
}

Stops ChargeLabelling::stops_of(int label) const {
    Stops stops;
    for (; label > 0; label = labels_[label].parent) stops.push_back(labels_[label].route.stop);
    std::ranges::reverse(stops);
    return stops;
}

}  // namespace emvrp::bound
