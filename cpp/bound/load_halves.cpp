#include "bound/load_halves.hpp"

#include <algorithm>

#include "bound/quick/floors.hpp"

namespace emvrp::bound {

std::optional<std::array<Instance, 2>> load_halves(const Instance& instance) {
    if (!instance.has(Feature::pickups) ||
        instance.features.any_of({Feature::several_vehicles, Feature::optional_stops}))
        return std::nullopt;
    const std::vector<double> none(instance.size(), 0);
    std::vector<double> deliveries = none;
    std::vector<double> pickups = none;
    double weight = instance.sole_type().weight;
    for (int stop = 1; stop < instance.size(); ++stop) {
        const double both = std::min(instance.deliveries[stop], instance.pickups[stop]);
        weight += both;
        deliveries[stop] = instance.deliveries[stop] - both;
        pickups[stop] = instance.pickups[stop] - both;
    }
    if (total_of(deliveries) == 0 || total_of(pickups) == 0) return std::nullopt;
    const double loads = total_of(deliveries) + total_of(pickups);
    const auto half = [&](const std::vector<double>& dropped, const std::vector<double>& collected) {
        VehicleType type;
        type.end = instance.sole_type().end;
        type.weight = type.empty_cost = kSafeShare * weight * ((total_of(dropped) + total_of(collected)) / loads);
        return Instance({instance.distances, instance.stops, dropped, collected, {type}});
    };
    return std::array{half(deliveries, none), half(none, pickups)};
}

}  // namespace emvrp::bound
