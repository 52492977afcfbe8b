#include "bound/homogeneous_bound.hpp"

#include <algorithm>
#include <cmath>

#include "bound/lagrangian/tuning.hpp"
#include "model/held_karp.hpp"
#include "model/route.hpp"
#include "model/tuning.hpp"
#include "support/portable_math.hpp"

namespace emvrp::bound {
namespace {

// Where some stops lower a tour's load and others raise it, the relaxed flows can cycle at a low load. So we also split
// the problem into a tour that only delivers and one that only collects. They share the vehicle's weight, in proportion
// to their loads. Any order of the stops costs at least the sum of its costs in the two, so their bounds add up.
std::optional<std::array<Instance, 2>> split_by_load(const Instance& instance) {
    if (!instance.has(Feature::pickups) ||
        instance.features.any_of({Feature::several_vehicles, Feature::optional_stops}))
        return std::nullopt;
    const std::vector<double> zeros(instance.size(), 0);
    std::vector<double> net_deliveries = zeros;
    std::vector<double> net_pickups = zeros;
    double weight = instance.sole_type().weight;
    for (int stop = 1; stop < instance.size(); ++stop) {
        const double always_aboard = std::min(instance.deliveries[stop], instance.pickups[stop]);
        weight += always_aboard;
        net_deliveries[stop] = instance.deliveries[stop] - always_aboard;
        net_pickups[stop] = instance.pickups[stop] - always_aboard;
    }
    if (sum_of(net_deliveries) == 0 || sum_of(net_pickups) == 0) return std::nullopt;
    const double total_load = sum_of(net_deliveries) + sum_of(net_pickups);
    const auto tour_with = [&](const std::vector<double>& deliveries, const std::vector<double>& pickups) {
        VehicleType type;
        type.end = instance.sole_type().end;
        type.weight = kRoundDown * weight * ((sum_of(deliveries) + sum_of(pickups)) / total_load);
        type.empty_cost = type.weight;
        return Instance({.distances = instance.distances,
                         .stops = instance.stops,
                         .deliveries = deliveries,
                         .pickups = pickups,
                         .types = {type}});
    };
    return std::array{tour_with(net_deliveries, zeros), tour_with(zeros, net_pickups)};
}

}  // namespace

HomogeneousBound::HomogeneousBound(const Instance& instance, Methods methods, CostConversion conversion)
    : instance_(instance), methods_(methods), conversion_(conversion) {
    const auto admits = [&](const Support& support) { return support.admits(instance.features); };
    methods_.simple = methods.simple && admits(kSimpleBoundsSupport);
    methods_.held_karp = methods.held_karp && admits(kHeldKarpSupport);
    methods_.lagrangian = methods.lagrangian && admits(lagrangian::kLagrangianSupport) && instance.stops > 1;
    methods_.bounded_dp =
        methods.bounded_dp && admits(lagrangian::kBoundedDpSupport) && instance.stops <= lagrangian::kMaxBoundedDpStops;
}

void HomogeneousBound::improve(const std::vector<Stops>& plan, double target, Effort effort) {
    using namespace tuning;
    Control& control = effort.control();
    better_plan_.clear();
    const double min_seconds = min_lagrangian_seconds();
    if (!methods_.lagrangian || instance_.size() > kMaxLagrangianNodes || effort.left() <= min_seconds) {
        run_quick_bounds(1, effort);
        return;
    }
    run_quick_bounds(std::clamp(kQuickShare * min_seconds / effort.left(), kMinQuickShare, kQuickShare), effort);
    if (bound_ >= target || control.stopped()) return;

    if (!split_tours_) split_tours_ = split_by_load(instance_);
    if (split_tours_) {
        const bool dp_may_finish = methods_.bounded_dp && instance_.size() <= kMaxDpNodesWithPickups;
        run_load_split(plan, effort.part(dp_may_finish ? kLoadSplitShare : 1));
        if (!methods_.bounded_dp || bound_ >= target || effort.exhausted()) return;
    }

    if (!scaled_ || !scaled_->nearest.complete()) scaled_.emplace(instance_, *paths_, control);
    if (!scaled_->is_usable()) return;
    if (methods_.bounded_dp && cost_of(plan) < kInfinity) {
        run_root_node(plan, target, effort);
        if (branch_and_bound_ && bound_ < target) run_branch_and_bound(cost_of(plan), target, effort);
    } else if (!branch_and_bound_) {
        run_lagrangian(plan, target, effort.part(1));
    }
}

double HomogeneousBound::cost_of(const std::vector<Stops>& plan) const { return plan_cost(instance_, as_routes(plan)); }

double HomogeneousBound::min_lagrangian_seconds() const {
    using namespace tuning;
    const double size = instance_.size();
    double pairs = 0;
    if (instance_.has(Feature::matrix)) {
        pairs = size * size;
    } else if (instance_.vehicles > 1) {
        pairs = kFleetPairs * portable_pow(size, kFleetPairPower);
    }
    return kLagrangianNodeSeconds * size + kLagrangianPairSeconds * pairs;
}

void HomogeneousBound::raise_bound(double bound, Control& control) {
    if (bound < kInfinity) bound_ = std::max(bound_, bound - kUnderflow);
    control.report_bound(conversion_.to_original(bound_));
}

void HomogeneousBound::run_quick_bounds(double share, Effort& effort) {
    using namespace tuning;
    const double seconds = share * effort.left();
    if (paths_ && (seconds < kQuickRestart * quick_seconds_ || quick_is_finished_)) return;
    quick_seconds_ = std::max(seconds, kMinQuickSeconds);
    Control& control = effort.control();
    if (!scaled_) paths_ = depot_paths(instance_, kPathShare * seconds, control);
    const SimpleBounds simple = methods_.simple ? simple_bounds(instance_, *paths_, control) : SimpleBounds();
    raise_bound(simple.load_distance + instance_.sole_type().weight * simple.length, control);
    if (methods_.held_karp) run_held_karp(simple, seconds, effort);
}

void HomogeneousBound::run_held_karp(const SimpleBounds& simple, double seconds, Effort& effort) {
    using namespace tuning;
    Control& control = effort.control();
    // Where the legs to and from the depot are most of a fleet's length, no penalties would make this bound win.
    if (instance_.vehicles > 1 && instance_.size() > kLargeFleet) {
        const double unpenalised = held_karp(instance_, 0, control).length_bound;
        quick_is_finished_ = simple.length > kHopelessTreeRatio * unpenalised && !control.stopped();
        if (quick_is_finished_) return;
    }
    const double size = instance_.size();
    const bool is_dense = instance_.has(Feature::matrix) || size <= model_tuning::kMaxDenseTreeNodes;
    const double full_tree_seconds = size * (is_dense ? kDenseTreeSeconds * size : kIndexedTreeSeconds);
    const double step_seconds = kTreeStepSeconds * size;
    const double affordable_steps = (seconds - 2 * full_tree_seconds) / step_seconds / kTreeStepReserve;
    const int steps = static_cast<int>(std::clamp<double>(affordable_steps, 0, kMaxTreeSteps));
    quick_is_finished_ = steps == kMaxTreeSteps;
    // The length of a weightless vehicle's route costs nothing, but the Lagrangian bound still uses the tree's edges.
    const double weight = instance_.sole_type().weight;
    if (weight > 0 || methods_.lagrangian) {
        HeldKarp result = held_karp(instance_, steps < kMinTreeSteps ? 0 : steps, control);
        raise_bound(simple.load_distance + weight * result.length_bound, control);
        tree_ = std::move(result.tree);
    }
    effort.spend(std::min(seconds, full_tree_seconds + steps * step_seconds));
}

void HomogeneousBound::run_load_split(const std::vector<Stops>& plan, Effort effort) {
    double bound = 0;
    for (const int tour : {0, 1}) {
        std::unique_ptr<HomogeneousBound>& tour_bound = split_bounds_[tour];
        if (!tour_bound) tour_bound = std::make_unique<HomogeneousBound>((*split_tours_)[tour], methods_, conversion_);
        tour_bound->improve(plan, kInfinity, effort.part(tour == 0 ? 0.5 : 1));
        bound += kRoundDown * tour_bound->bound();
    }
    raise_bound(bound, effort.control());
}

// The cooling schedule depends on the time allowed, so with much more time than before it is better to start afresh.
void HomogeneousBound::run_lagrangian(const std::vector<Stops>& plan, double target, Effort effort) {
    if (lagrangian_ && lagrangian_->is_finished()) return;
    if (effort.left() > tuning::kLagrangianRestart * lagrangian_seconds_) {
        lagrangian::StopPairs edges;
        edges.reserve(tree_.size() + instance_.stops);
        for (const Edge& edge : tree_) edges.emplace_back(edge.a, edge.b);
        for (const Stops& route : plan) {
            for (int position = 1; position < count(route); ++position)
                edges.emplace_back(route[position - 1], route[position]);
        }
        lagrangian_ = std::make_shared<lagrangian::LagrangianBound>(*scaled_, std::move(edges), methods_.kernel);
        lagrangian_seconds_ = 0;
    }
    lagrangian_seconds_ += effort.left();
    if (!lagrangian_) return;
    lagrangian_->improve(effort, [&](double bound) {
        raise_bound(scaled_->to_energy(bound), effort.control());
        return bound_ >= target;
    });
}

// Starts branch and bound, and starts it again as long as its root has had less than half of the time that it needs.
void HomogeneousBound::run_root_node(const std::vector<Stops>& plan, double target, Effort& effort) {
    using namespace lagrangian::tuning;
    const double root_seconds = kRootSeconds * portable_pow(instance_.stops, kRootPower) + kMinNodeSeconds;
    if (branch_and_bound_ && lagrangian_seconds_ >= root_seconds / 2) return;
    branch_and_bound_.reset();
    run_lagrangian(plan, target, effort.at_most(std::min(root_seconds, kRootShare * effort.left())));
    if (lagrangian_ && lagrangian_->dual_value()) branch_and_bound_.emplace(lagrangian_, methods_.max_labels);
}

void HomogeneousBound::run_branch_and_bound(double incumbent_cost, double target, Effort& effort) {
    // The DP adds up a tour's scaled cost in its own order. So it searches a little beyond the cutoff, and the bound
    // that is claimed stays a little below.
    constexpr double kCutoffFactor = 1 + 1e-12;
    constexpr double kClaimFactor = 1 - 1e-11;
    constexpr double kTargetFactor = 1 + 2e-9;  // The claimed bound must still reach the target.
    constexpr double kTieFactor = 1 - 1e-13;    // A tour within this factor of the incumbent is no better.
    const auto proven = [&] { return branch_and_bound_->bound() * scaled_->cost_unit; };
    const auto report = [&] {
        raise_bound(std::min({proven(), incumbent_cost, best_relaxed_cost_}) * kClaimFactor, effort.control());
    };
    branch_and_bound_->improve(effort, [&](const Stops& tour) {
        const double cost = tour.empty() ? kInfinity : relaxed_route_cost(instance_, tour);
        best_relaxed_cost_ = std::min(best_relaxed_cost_, cost);
        if (cost < incumbent_cost * kTieFactor && cost_of({tour}) < kInfinity) {
            better_plan_ = {tour};
            incumbent_cost = cost;
        }
        report();
        const double cutoff = std::min({incumbent_cost, best_relaxed_cost_, target * kTargetFactor});
        return cutoff / scaled_->cost_unit * kCutoffFactor;
    });
    report();
    // The incumbent is not proven optimal if a cheaper tour breaks a rule that the DP relaxes.
    is_closed_ = proven() >= incumbent_cost && best_relaxed_cost_ >= incumbent_cost * kTieFactor;
}

}  // namespace emvrp::bound
