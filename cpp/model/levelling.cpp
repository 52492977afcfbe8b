#include "model/levelling.hpp"

#include <algorithm>
#include <memory>
#include <utility>

namespace emvrp {
namespace {

constexpr double kBatteryMargin = 1 + 1e-9;  // Legs and potentials cancel in a route's energy, with rounding.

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

}  // namespace emvrp
