#include "model/discharge.hpp"

namespace emvrp {

Discharge Discharge::of_route(const Instance& instance, const VehicleType& type, std::span<const int> stops) {
    const Distances& distances = instance.distances_of(type);
    double load = 0;
    for (const int stop : stops) load += instance.deliveries[stop];
    Discharge discharge;
    int from = type.start;
    for (const int stop : stops) {
        discharge.drive(type, Leg::along(distances, from, stop), load);
        load = load - instance.deliveries[stop] + instance.pickups[stop];
        from = stop;
    }
    discharge.drive(type, Leg::along(distances, from, type.end), load);
    return discharge;
}

}  // namespace emvrp
