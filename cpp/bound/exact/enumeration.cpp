#include "bound/exact/enumeration.hpp"

#include <algorithm>

#include "bound/exact/charge_labelling.hpp"
#include "bound/exact/subset_labelling.hpp"
#include "support/check.hpp"

namespace emvrp::bound {
namespace {

// One type's best route for each set of stops.
using BestRoutes = std::vector<BestRoute>;

// The result is empty if the run stops first, or if the labels grow too many.
BestRoutes best_routes(const Instance& instance, const VehicleType& type, Control& control) {
    std::optional<SubsetLabelling> plain;
    std::optional<ChargeLabelling> with_charge;
    const bool is_complete = type.tracks_charge() ? with_charge.emplace(instance, type.index).run(control)
                                                  : plain.emplace(instance, type.index).run(control);
    if (!is_complete) return {};
    BestRoutes routes(bit_of(instance.size()));
    for (unsigned set = 1; set < routes.size(); ++set) {
        std::optional<BestRoute> route = plain ? plain->best_route(set) : with_charge->best_route(set, control);
        if (!route || (set % kSlowSteps == 0 && control.stopped())) return {};
        routes[set] = std::move(*route);
    }
    return routes;
}

// One stage of the partitioning DP. `costs` has the least cost of each set with the vehicles so far, and this lowers
// them by one more vehicle, or by any number if they are `unlimited`. Returns, for each set, the subset that the new
// vehicle serves, which is 0 where it is not used. The result is unfinished if the run stops.
std::vector<unsigned> add_vehicle(const std::vector<double>& route_costs, bool unlimited, std::vector<double>& costs,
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
            const double cost = cost_of_others + route_costs[subset];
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
        std::vector<double> route_costs;
        for (const BestRoute& route : by_type[type.index]) route_costs.push_back(route.cost);
        const bool unlimited = type.count >= instance.stops;
        for (int vehicle = 0; vehicle < (unlimited ? 1 : type.count); ++vehicle) {
            std::vector<unsigned> served = add_vehicle(route_costs, unlimited, costs, control);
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
        if (subset != 0) plan.push_back({.type = stage.type, .stops = by_type[stage.type][subset].stops});
        remaining ^= subset;
        if (subset == 0 || !stage.unlimited) stages.pop_back();
    }
    return plan;
}

}  // namespace

std::optional<Routes> best_plan(const Instance& instance, Control& control) {
    EMVRP_CHECK(kEnumerationSupport.models(instance.features) && instance.stops <= kMaxEnumeratedStops);
    std::vector<BestRoutes> by_type(instance.types.size());
    control.for_each(count(by_type),
                     [&](int type, int) { by_type[type] = best_routes(instance, instance.types[type], control); });
    if (std::ranges::any_of(by_type, [](const BestRoutes& best) { return best.empty(); })) return std::nullopt;
    return best_partition(instance, by_type, control);
}

}  // namespace emvrp::bound
