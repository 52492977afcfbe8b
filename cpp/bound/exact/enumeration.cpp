#include "bound/exact/enumeration.hpp"

#include <algorithm>

#include "bound/tuning.hpp"
#include "model/route.hpp"
#include "support/sorting.hpp"

// In this file a set of stops is a bit mask, in which stop s has the bit s - 1.

namespace emvrp::bound {
namespace {

// For each set of stops, one type's cheapest feasible route through it. The cost is infinite if there is none.
struct BestRoutes {
    std::vector<double> costs;
    std::vector<Stops> routes;
};

// Extends backward labels, set by set in ascending order, so that each set comes after all of its subsets.
class SubsetLabelling {
public:
    SubsetLabelling(const Instance& instance, int type)
        : instance_(instance),
          type_(instance.types[type]),
          forward_(PartialRoutes::make(instance, type, Direction::forward)),
          backward_(PartialRoutes::make(instance, type, Direction::backward)),
          start_(forward_->reset()),
          labels_{{.route = backward_->reset()}},
          first_label_{0, 1} {}

    // Returns nothing if the run stops first, or if the labels grow too many.
    std::optional<BestRoutes> run(Control& control) {
        const unsigned sets = 1U << static_cast<unsigned>(instance_.stops);
        BestRoutes best{.costs = std::vector<double>(sets, kInfinity), .routes = std::vector<Stops>(sets)};
        for (unsigned set = 1; set < sets; ++set) {
            if (control.stopped() || count(labels_) > tuning::kMaxEnumerationLabels) return std::nullopt;
            for (int stop = 1; stop <= instance_.stops; ++stop) {
                const unsigned bit = 1U << (stop - 1);
                if ((set & bit) != 0) add_labels(stop, set ^ bit);
            }
            first_label_.push_back(count(labels_));
            choose_route(set, best);
        }
        return best;
    }

private:
    struct Label {
        PartialRoute route;
        int parent = -1;
    };

    // Both must have the same stops and the same first stop. So their loads are equal, and need no comparison.
    [[nodiscard]] bool dominates(const Label& label, const Label& other) const {
        return label.route.cost + other.route.surcharge_for(label.route.length) <= other.route.cost &&
               backward_->consumes_no_more(label.route, other.route);
    }

    // Adds the non-dominated labels that begin with `stop` and then serve the set `rest`.
    void add_labels(int stop, unsigned rest) {
        pareto_front_.clear();
        for (int parent = first_label_[rest]; parent < first_label_[rest + 1]; ++parent) {
            Label label{.route = {}, .parent = parent};
            if (!backward_->extend(labels_[parent].route, stop, label.route)) continue;
            if (std::ranges::any_of(pareto_front_, [&](const Label& other) { return dominates(other, label); }))
                continue;
            std::erase_if(pareto_front_, [&](const Label& other) { return dominates(label, other); });
            backward_->keep();
            pareto_front_.push_back(label);
        }
        labels_.insert(labels_.end(), pareto_front_.begin(), pareto_front_.end());
    }

    // Completes the set's labels with the leg from the depot, and takes the cheapest that route_cost() accepts. That
    // function adds from the first stop to the last, as `evaluate` does, so it has the last word on rounding.
    void choose_route(unsigned set, BestRoutes& best) {
        completed_.clear();
        for (int index = first_label_[set]; index < first_label_[set + 1]; ++index) {
            const PartialRoute& route = labels_[index].route;
            if (!backward_->can_join(route, *forward_, start_)) continue;
            const double first_leg = backward_->arc_length(0, route.stop);
            completed_.emplace_back(route.cost + Energy<>::cost_per_distance(type_, route.load_on_rest) * first_leg,
                                    index);
        }
        sort_keyed(completed_);
        for (const auto& [cost, label] : completed_) {
            Stops& stops = best.routes[set];
            stops.clear();
            for (int index = label; index > 0; index = labels_[index].parent)
                stops.push_back(labels_[index].route.stop);
            best.costs[set] = route_cost(instance_, type_.index, stops);
            if (best.costs[set] != kInfinity) return;
        }
    }

    const Instance& instance_;
    const VehicleType& type_;
    std::unique_ptr<PartialRoutes> forward_;  // holds only the start depot
    std::unique_ptr<PartialRoutes> backward_;
    PartialRoute start_;
    std::vector<Label> labels_;                      // in the order of their sets
    std::vector<int> first_label_;                   // for each set
    std::vector<Label> pareto_front_;                // scratch space
    std::vector<std::pair<double, int>> completed_;  // scratch space: a cost and a label
};

// One stage of the partitioning DP. `costs` has the least cost of each set with the vehicles so far, and this lowers
// them by one more vehicle, or by any number if they are `unlimited`. Returns, for each set, the subset that the new
// vehicle serves, which is 0 where it is not used. The result is unfinished if the run stops.
std::vector<unsigned> add_vehicle(const BestRoutes& best, bool unlimited, std::vector<double>& costs,
                                  Control& control) {
    const auto all = static_cast<unsigned>(costs.size() - 1);
    std::vector<unsigned> served(costs.size(), 0);
    for (unsigned step = 0; step <= all; ++step) {
        if ((step + 1) % kSteps == 0 && control.stopped()) break;
        // As in a knapsack DP, ascending order can use the vehicle again and again, and descending order only once.
        const unsigned others = unlimited ? step : all - step;
        const double cost_of_others = costs[others];
        if (cost_of_others == kInfinity) continue;
        const unsigned remaining = all ^ others;
        // This visits each subset of `remaining` but the empty one.
        for (unsigned subset = remaining; subset > 0; subset = (subset - 1) & remaining) {
            const double cost = cost_of_others + best.costs[subset];
            if (cost < costs[others | subset]) {
                costs[others | subset] = cost;
                served[others | subset] = subset;
            }
        }
    }
    return served;
}

std::optional<Routes> best_partition(const Instance& instance, const std::vector<BestRoutes>& by_type,
                                     Control& control) {
    // Without any vehicle, a set costs what skipping its stops costs.
    std::vector<double> costs{0};
    for (int stop = 1; stop < instance.size(); ++stop) {
        for (int set = 0, sets = count(costs); set < sets; ++set)
            costs.push_back(costs[set] + instance.skip_cost(stop));
    }

    struct Stage {
        int type;
        bool unlimited;
        std::vector<unsigned> served;
    };
    std::vector<Stage> stages;
    for (const VehicleType& type : instance.types) {
        const bool unlimited = type.count >= instance.stops;
        for (int vehicle = 0; vehicle < (unlimited ? 1 : type.count); ++vehicle) {
            std::vector<unsigned> served = add_vehicle(by_type[type.index], unlimited, costs, control);
            if (control.stopped()) return std::nullopt;
            if (std::ranges::max(served) == 0) break;  // The next vehicle of this type would be of no use either.
            stages.push_back({.type = type.index, .unlimited = unlimited, .served = std::move(served)});
        }
    }

    // Trace the choices back from the set of all stops.
    Routes plan;
    auto remaining = static_cast<unsigned>(costs.size() - 1);
    while (!stages.empty()) {
        const Stage& stage = stages.back();
        const unsigned subset = stage.served[remaining];
        if (subset != 0) plan.push_back({.type = stage.type, .stops = by_type[stage.type].routes[subset]});
        remaining ^= subset;
        if (subset == 0 || !stage.unlimited) stages.pop_back();
    }
    return plan;
}

}  // namespace

std::optional<Routes> best_plan(const Instance& instance, Control& control) {
    EMVRP_CHECK(kEnumerationSupport.models(instance.features) && instance.stops <= kMaxEnumeratedStops);
    std::vector<BestRoutes> by_type(instance.types.size());
    control.for_each(count(by_type), [&](int type, int) {
        if (std::optional<BestRoutes> best = SubsetLabelling(instance, type).run(control))
            by_type[type] = std::move(*best);
    });
    if (std::ranges::any_of(by_type, [](const BestRoutes& best) { return best.costs.empty(); })) return std::nullopt;
    return best_partition(instance, by_type, control);
}

}  // namespace emvrp::bound
