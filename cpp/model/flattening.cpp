#include "model/flattening.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "model/rules/energy.hpp"
#include "support/sorting.hpp"

namespace emvrp {
namespace {

double cost_in_the_hills(const VehicleType& type, const Leg& leg, LinearInLoad<double> energy, double load) {
    return type.price * energy.at(load) + type.distance_cost() * leg.length;
}

// The cost is linear in the load both in the hills and on the flat, so their ratio is least at an end of its range.
double flat_length(const VehicleType& type, const Leg& leg, LinearInLoad<double> energy) {
    double least = kInfinity;
    for (const double load : {0.0, type.hills->physics.max_load}) {
        const double cost = cost_in_the_hills(type, leg, energy, load);
        const double per_distance = Energy<>::cost_per_distance(type, load);
        if (per_distance > 0) least = std::min(least, kRoundDown * cost / per_distance);
    }
    return least < kInfinity ? least : leg.length;  // Any length will do for a type that costs nothing.
}

// A flat length fits the leg at only one load. This is what each unit of load costs beyond it, at least.
double carrying_cost_left_out(const VehicleType& type, const Leg& leg, LinearInLoad<double> energy) {
    const double max_load = type.hills->physics.max_load;
    const double on_the_flat =
        Energy<>::cost_per_distance(type, max_load) * std::max(0.0, flat_length(type, leg, energy));
    return std::max(0.0, kRoundDown * cost_in_the_hills(type, leg, energy, max_load) - on_the_flat) / max_load;
}

// Each delivery pays that cost along some path from the start to its stop. Returns the least, by Dijkstra's algorithm.
// The result is too low if the run stops.
std::vector<double> carrying_costs_left_out(const Instance& instance, const VehicleType& type,
                                            const Reweighting& reweighting, Control& control) {
    std::vector<double> costs(instance.size());
    std::vector<double> best(instance.size(), kInfinity);
    std::vector<int> unsettled = sequence(1, instance.size());
    for (int from = 0; !unsettled.empty() && !control.stopped();) {
        for (const int to : unsettled) {
            const Leg leg = instance.leg(type, from == 0 ? type.start : from, to);
            if (!leg.forbidden())
                best[to] = std::min(best[to], costs[from] + carrying_cost_left_out(type, leg, reweighting.energy(leg)));
        }
        const auto nearest = std::ranges::min_element(unsettled, {}, [&](int stop) { return best[stop]; });
        from = *nearest;
        if (best[from] == kInfinity) break;
        costs[from] = best[from];
        unsettled.erase(nearest);
    }
    return costs;
}

// The least that each of the type's routes can cost apart from its legs and stops, in ascending order. Each open route
// ends at another stop.
std::vector<double> least_fixed_costs(const Instance& instance, const VehicleType& type, const Reweighting& reweighting,
                                      double shortfall) {
    std::vector<double> costs(std::max(instance.stops, 1));
    for (int index = 0; index < instance.stops; ++index) {
        const int end = type.closed() ? type.end : index + 1;
        costs[index] = type.fixed_cost + type.price * (reweighting.of_route(end) - shortfall);
    }
    stable_sort_by(costs, std::identity());
    costs.resize(std::min(type.count, count(costs)));
    return costs;
}

}  // namespace

std::optional<RelaxedInstance> flattened(const Instance& instance, Control& control) {
    // Half-way, a climb and a descent get about the same length, which suits the methods best. But a route that ends
    // lower than it starts has its potential taken off whether it is driven or not, and then the least is better.
    const bool all_return =
        std::ranges::all_of(instance.types, [](const VehicleType& type) { return type.start == type.end; });
    const double weight_of_climb = all_return ? 0.5 : 0;

    ProblemData data = instance;
    LeastLengths lengths(instance.nodes());
    std::vector<double> stop_costs(instance.size());
    for (int stop = 1; stop < instance.size(); ++stop) stop_costs[stop] = instance.skip_cost(stop);
    double offset = 0;
    for (const VehicleType& type : instance.types) {
        const HillPhysics& physics = type.hills->physics;
        const Reweighting reweighting(instance, type, physics.recovered + weight_of_climb * (1 - physics.recovered));
        // How far the legs to each stop, and at index 0 those to the end, are still below 0.
        std::vector<double> shortfall(instance.size());
        const bool is_complete = reweighting.for_each_leg(control, [&](const Leg& leg) {
            const LinearInLoad<double> energy = reweighting.energy(leg);
            lengths.offer(leg, flat_length(type, leg, energy));
            double& worst = shortfall[instance.is_stop(leg.to) ? leg.to : 0];
            worst = std::max({worst, -energy.empty, -energy.at(physics.max_load)});
        });
        if (!is_complete) return std::nullopt;
        const std::vector<double> left_out = carrying_costs_left_out(instance, type, reweighting, control);
        for (int stop = 1; stop < instance.size(); ++stop) {
            const double potential = type.price * (reweighting.of_stop(stop) - shortfall[stop]);
            stop_costs[stop] = std::min(stop_costs[stop], potential + instance.deliveries[stop] * left_out[stop]);
        }

        VehicleType& flat = data.types[type.index];
        const std::vector<double> fixed_costs = least_fixed_costs(instance, type, reweighting, shortfall[0]);
        flat.fixed_cost = std::max(fixed_costs.front(), 0.0);
        for (const double fixed_cost : fixed_costs) offset += std::min(fixed_cost, 0.0);
        offset -= rounding_error(instance.size(), reweighting.magnitude());
        if (!flat.durations) flat.durations = std::make_shared<const Distances>(instance.distances_of(type));
        flat.distances = nullptr;
        flat.hills = nullptr;
        flat.max_distance = {};
        flat.max_energy = kInfinity;
    }
    data.distances = lengths.distances();
    offset += take_off_stops(data, stop_costs);
    return RelaxedInstance{.instance = Instance(std::move(data)), .offset = offset};
}

}  // namespace emvrp
