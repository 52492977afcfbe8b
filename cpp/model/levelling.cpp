#include "model/levelling.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "model/rules/energy.hpp"
#include "support/sorting.hpp"

namespace emvrp {
namespace {

// Legs and potentials cancel in a route's energy, so the margin for rounding is relative to their sizes.
constexpr double kRoundingMargin = 1e-13;
constexpr double kBatteryMargin = 1 + 1e-9;

// One type's energies, with the potential taken off each leg.
class Reweighting {
public:
    // `share` is c as a share of what a climb takes.
    Reweighting(const Instance& instance, const VehicleType& type, double share)
        : instance_(instance),
          type_(type),
          hills_(*type.hills),
          lift_(share * hills_.physics.lift),
          lowest_(std::ranges::min(hills_.heights)) {}

    // The leg must not be forbidden.
    [[nodiscard]] LinearInLoad<double> energy(const Leg& leg) const {
        const double potential = lift_ * (height(leg.to) - height(leg.from));
        const LinearInLoad<double>& added = hills_.added(leg.from, leg.to);
        LinearInLoad<double> energy{.empty = type_.weight * leg.length + added.empty - hills_.physics.mass * potential,
                                    .per_load = type_.load_factor * leg.length + added.per_load - potential};
        // A battery that is full at the start spills all that the first leg would charge it with.
        if (leg.from == type_.start && type_.tracks_charge() && type_.headroom == 0) {
            energy.empty += hills_.swing(leg.from, leg.to).gain.empty;
            energy.per_load += hills_.swing(leg.from, leg.to).gain.per_load;
        }
        return energy;
    }

    // What is taken off a route with this end, and what is taken off for each of its stops.
    [[nodiscard]] double of_route(int end) const {
        return lift_ * hills_.physics.mass * (height(end) - height(type_.start));
    }
    [[nodiscard]] double of_stop(int stop) const {
        return lift_ * (instance_.deliveries[stop] * (height(stop) - height(type_.start)) +
                        instance_.pickups[stop] * (height(type_.end) - height(stop)));
    }

    // The cost of lifting the full vehicle from the lowest node to the highest.
    [[nodiscard]] double magnitude() const {
        const HillPhysics& physics = hills_.physics;
        const double range = std::ranges::max(hills_.heights) - lowest_;
        return type_.price * physics.lift * (physics.mass + physics.max_load) * range;
    }

    // Calls visit(leg) for each leg that the type may drive. Returns false if the run stops first.
    template <class Visit>
    bool for_each_leg(Control& control, const Visit& visit) const {
        for (int from = 0; from < instance_.size(); ++from) {
            if (from % kSlowSteps == 0 && control.stopped()) return false;
            for (int to = 0; to < instance_.size(); ++to) {
                const Leg leg = instance_.leg(type_, from == 0 ? type_.start : from, to == 0 ? type_.end : to);
                if (from != to && !leg.forbidden()) visit(leg);
            }
        }
        return true;
    }

private:
    [[nodiscard]] double height(int node) const { return node == kNowhere ? lowest_ : hills_.heights[node]; }

    const Instance& instance_;
    const VehicleType& type_;
    const HillTable& hills_;
    double lift_;
    double lowest_;
};

// The least of the lengths that are offered for each leg. A leg that gets none is forbidden.
class LeastLengths {
public:
    explicit LeastLengths(int nodes)
        : nodes_(nodes), lengths_(std::make_shared<std::vector<double>>(nodes_ * nodes_, kInfinity)) {
        for (std::size_t node = 0; node < nodes_; ++node) (*lengths_)[node * nodes_ + node] = 0;
    }

    void offer(const Leg& leg, double length) {
        if (leg.to == kNowhere) return;
        double& least = (*lengths_)[leg.from * nodes_ + leg.to];
        least = std::clamp(length, 0.0, least);
    }
    [[nodiscard]] Distances distances() const {
        return {std::shared_ptr<const double>(lengths_, lengths_->data()), static_cast<int>(nodes_)};
    }

private:
    std::size_t nodes_;
    std::shared_ptr<std::vector<double>> lengths_;
};

// Moves this much of the cost of each stop, whether it is served or skipped, out of the problem and into the offset.
double take_off_stops(ProblemData& data, const std::vector<double>& costs) {
    double offset = 0;
    for (int stop = 1; stop <= data.stops; ++stop) {
        if (!data.skip_costs.empty()) data.skip_costs[stop] -= costs[stop];
        offset += costs[stop] - kRoundingMargin * std::abs(costs[stop]);
    }
    return offset;
}

// A greater load must not lower a leg's energy. Where it would, the leg gets the energy of the greatest load.
LinearInLoad<double> without_negative_slope(LinearInLoad<double> energy, double max_load) {
    return energy.per_load < 0 ? LinearInLoad<double>{.empty = energy.at(max_load)} : energy;
}

// One type's levelled legs. What was taken off the route goes back onto its first leg, and what was taken off for a
// stop goes back onto the leg to it. The legs to a stop are then raised alike, so that none is negative.
class LevelledType {
public:
    LevelledType(const Instance& instance, const VehicleType& type)
        : instance_(instance), type_(type), reweighting_(instance, type, 1), least_raise_(instance.size()) {}

    bool find_least_raises(Control& control) {
        // Only rounding, or a terrain whose paths miss the heights of its rows, can leave a leg negative.
        std::vector<double> shortfall(instance_.size());
        const bool is_complete = reweighting_.for_each_leg(control, [&](const Leg& leg) {
            double& worst = shortfall[instance_.is_stop(leg.to) ? leg.to : 0];
            worst = std::max(worst, -energy(leg).empty);
        });
        end_raise_ = shortfall[0];
        route_energy_ = reweighting_.of_route(type_.end) - end_raise_;
        for (int stop = 1; stop < instance_.size(); ++stop)
            least_raise_[stop] = shortfall[stop] - reweighting_.of_stop(stop) - std::min(route_energy_, 0.0);
        return is_complete;
    }
    [[nodiscard]] double least_raise(int stop) const { return least_raise_[stop]; }
    [[nodiscard]] double magnitude() const { return reweighting_.magnitude(); }

    // `raise_costs` has the cost of each stop's raise, which is the same for all types. A type whose energy is free
    // cannot be charged it, which only relaxes the problem further.
    std::optional<VehicleType> raised_by(const std::vector<double>& raise_costs, LeastLengths& lengths,
                                         Control& control) const {
        std::vector<double> raises(instance_.size());
        for (int stop = 1; stop < instance_.size(); ++stop)
            raises[stop] = type_.price > 0 ? raise_costs[stop] / type_.price : std::max(least_raise_[stop], 0.0);

        const auto table = std::make_shared<HillTable>(type_.hills->physics, type_.hills->heights, false);
        table->is_levelled = true;
        const bool is_complete = reweighting_.for_each_leg(control, [&](const Leg& leg) {
            LinearInLoad<double> levelled = energy(leg);
            levelled.empty += instance_.is_stop(leg.to) ? reweighting_.of_stop(leg.to) + raises[leg.to] : end_raise_;
            if (leg.from == type_.start) levelled.empty += route_energy_;
            table->added(leg.from, leg.to) = {.empty = levelled.empty - type_.weight * leg.length,
                                              .per_load = levelled.per_load - type_.load_factor * leg.length};
            const double when_empty = type_.weight > 0 ? levelled.empty / type_.weight : kInfinity;
            lengths.offer(leg, kRoundDown * std::min({leg.length, when_empty, levelled.per_load / type_.load_factor}));
        });
        if (!is_complete) return std::nullopt;

        VehicleType type = type_;
        type.hills = table;
        if (!type.distances) type.distances = std::make_shared<const Distances>(instance_.distances);
        type.max_energy = kBatteryMargin * (type_.max_energy + max_raise_of_route(raises));
        return type;
    }

private:
    [[nodiscard]] LinearInLoad<double> energy(const Leg& leg) const {
        return without_negative_slope(reweighting_.energy(leg), type_.hills->physics.max_load);
    }

    // A route's deliveries fit into the vehicle, and so do its pickups. That limits the sum of its stops' raises.
    [[nodiscard]] double max_raise_of_route(const std::vector<double>& raises) const {
        double max_per_load = 0;
        for (int stop = 1; stop < instance_.size(); ++stop) {
            if (raises[stop] > 0)
                max_per_load =
                    std::max(max_per_load, raises[stop] / (instance_.deliveries[stop] + instance_.pickups[stop]));
        }
        const double parts = instance_.has(Feature::pickups) ? 2 : 1;
        return std::min(sum_of(raises), max_per_load * parts * type_.hills->physics.max_load);
    }

    const Instance& instance_;
    const VehicleType& type_;
    Reweighting reweighting_;
    std::vector<double> least_raise_;  // for each stop
    double end_raise_ = 0;             // of the legs that end a route
    double route_energy_ = 0;
};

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

std::optional<RelaxedInstance> levelled(const Instance& instance, Control& control) {
    std::vector<LevelledType> types;
    std::vector<double> raise_costs(instance.size());
    double magnitude = 0;
    for (const VehicleType& type : instance.types) {
        LevelledType& levelled = types.emplace_back(instance, type);
        if (!levelled.find_least_raises(control)) return std::nullopt;
        for (int stop = 1; stop < instance.size(); ++stop)
            raise_costs[stop] = std::max(raise_costs[stop], type.price * levelled.least_raise(stop));
        magnitude = std::max(magnitude, levelled.magnitude());
    }

    ProblemData data = instance;
    LeastLengths lengths(instance.nodes());
    for (int index = 0; index < count(types); ++index) {
        std::optional<VehicleType> type = types[index].raised_by(raise_costs, lengths, control);
        if (!type) return std::nullopt;
        data.types[index] = std::move(*type);
    }
    data.distances = lengths.distances();
    for (double& cost : raise_costs) cost = -cost;
    const double offset = take_off_stops(data, raise_costs) - rounding_error(instance.size(), magnitude);
    return RelaxedInstance{.instance = Instance(std::move(data)), .offset = offset};
}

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
        std::vector<double> shortfall(instance.size());  // as in LevelledType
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
