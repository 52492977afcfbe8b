#include "model/instance.hpp"

#include <algorithm>
#include <utility>

#include "model/segment.hpp"

namespace emvrp {

Instance::Instance(Distances lengths, std::vector<double> delivered, std::vector<double> picked_up,
                   const Fleet& vehicles)
    : distances(std::move(lengths)), deliveries(std::move(delivered)), pickups(std::move(picked_up)), fleet(vehicles) {
    EMVRP_CHECK(count(deliveries) == size() && count(pickups) == size());
    EMVRP_CHECK(deliveries[0] == 0 && pickups[0] == 0 && fleet.vehicles >= 1);
    features = FullSegment::rules_that_can_bind(*this);
    features.add_if(std::ranges::max(pickups) > 0, Feature::pickups);
    features.add_if(!fleet.closed, Feature::open_routes);
    features.add_if(fleet.vehicles > 1, Feature::several_vehicles);
    features.add_if(!distances.has_positions(), Feature::matrix);
    features.add_if(!distances.symmetric(), Feature::asymmetry);
}

Instance Instance::part(const Route& stops, int vehicles, double seconds) const {
    std::vector<int> nodes{0};
    nodes.insert(nodes.end(), stops.begin(), stops.end());
    std::vector<double> delivered(nodes.size());
    std::vector<double> picked_up(nodes.size());
    for (int node = 1; node < count(nodes); ++node) {
        delivered[node] = deliveries[nodes[node]];
        picked_up[node] = pickups[nodes[node]];
    }
    Fleet own = fleet;
    own.vehicles = vehicles;
    return {distances.among(nodes, seconds), std::move(delivered), std::move(picked_up), own};
}

Instance Instance::merged(const std::vector<Route>& groups) const {
    std::vector<int> nodes{0};
    std::vector<double> delivered(groups.size() + 1);
    std::vector<double> picked_up(groups.size() + 1);
    for (const Route& group : groups) {
        for (const int stop : group) {
            delivered[nodes.size()] += deliveries[stop];
            picked_up[nodes.size()] += pickups[stop];
        }
        nodes.push_back(group[group.size() / 2]);
    }
    return {distances.among(nodes, 0), std::move(delivered), std::move(picked_up), fleet};
}

Instance Instance::without_legs_from(double length) const {
    return {distances.without_legs_from(length), deliveries, pickups, fleet};
}

}  // namespace emvrp
