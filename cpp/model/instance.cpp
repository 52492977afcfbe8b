#include "model/instance.hpp"

namespace emvrp {

Instance Instance::part(const std::vector<int>& stops, double seconds) const {
    std::vector<int> nodes{0};
    nodes.insert(nodes.end(), stops.begin(), stops.end());
    Instance own{distances.among(nodes, seconds),
                 {},
                 {},
                 vehicle_weight,
                 closed,
                 vehicles,
                 capacity,
                 max_distance,
                 service_distance};
    for (const int node : nodes) {
        own.deliveries.push_back(deliveries[node]);
        own.pickups.push_back(pickups[node]);
    }
    return own;
}

}  // namespace emvrp
