#include "model/instance.hpp"

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "model/segment.hpp"

namespace emvrp {
namespace {

template <class T>
std::vector<T> values_at(const std::vector<T>& values, const std::vector<int>& nodes) {
    std::vector<T> part;
    for (int index = 0; !values.empty() && index < count(nodes); ++index) part.push_back(values[nodes[index]]);
    return part;
}

// Replaces a table of each type by its part. Types that shared a table share its part too.
template <class Table, class PartOf>
void restrict_tables(std::vector<VehicleType>& types, std::shared_ptr<const Table> VehicleType::* table,
                     const PartOf& part_of) {
    const std::vector<VehicleType> originals = types;
    for (int index = 0; index < count(types); ++index) {
        const std::shared_ptr<const Table>& whole = originals[index].*table;
        if (!whole) continue;
        const auto first = std::ranges::find(originals, whole, table) - originals.begin();
        types[index].*table = first < index ? types[first].*table : std::make_shared<const Table>(part_of(*whole));
    }
}

// The data of these stops, renumbered in their order, with these types and their depots. Every member of ProblemData
// must be copied here.
ProblemData subproblem(const ProblemData& whole, const Stops& stops, std::vector<VehicleType> types, double seconds) {
    std::vector<int> nodes{types.front().start};
    nodes.insert(nodes.end(), stops.begin(), stops.end());
    for (VehicleType& type : types) {
        for (int* depot : {&type.start, &type.end}) {
            if (*depot == kNowhere) continue;
            const auto known = std::ranges::find(nodes, *depot) - nodes.begin();
            if (known == count(nodes)) nodes.push_back(*depot);
            *depot = static_cast<int>(known);
        }
    }
    for (VehicleType& type : types) type.barred = values_at(type.barred, nodes);
    const auto part_of = [&](const Distances& matrix) { return matrix.restricted_to(nodes, seconds); };
    restrict_tables(types, &VehicleType::distances, part_of);
    restrict_tables(types, &VehicleType::durations, part_of);
    restrict_tables(types, &VehicleType::hills, [&](const HillTable& hills) { return hills.restricted_to(nodes); });
    ProblemData part{.distances = part_of(whole.distances),
                     .stops = count(stops),
                     .deliveries = values_at(whole.deliveries, nodes),
                     .pickups = values_at(whole.pickups, nodes),
                     .types = std::move(types),
                     .service_distance = whole.service_distance};
    for (const LoadDimension& volume : whole.volumes)
        part.volumes.push_back({values_at(volume.deliveries, nodes), values_at(volume.pickups, nodes)});
    part.skip_costs = values_at(whole.skip_costs, nodes);
    part.timings = values_at(whole.timings, nodes);
    part.clock = whole.clock;
    return part;
}

bool can_bind(const LoadDimension& dimension, const Limit& limit) {
    double max_load = 0;
    for (int node = 0; node < count(dimension.deliveries); ++node)
        max_load += limit.quantise(std::max(dimension.deliveries[node], dimension.pickups[node]));
    return limit.excess(max_load) > 0;
}

}  // namespace

Instance::Instance(ProblemData stated) : ProblemData(std::move(stated)) {
    EMVRP_CHECK(count(deliveries) == nodes() && count(pickups) == nodes() && !types.empty());
    for (VehicleType& type : types) {
        EMVRP_CHECK(type.count >= 1 && !is_stop(type.start) && !is_stop(type.end));
        type.index = static_cast<int>(&type - types.data());
        vehicles = std::min(vehicles + type.count, std::max(stops, 1));
        features.add_if(!type.closed(), Feature::open_routes);
        features.add_if(type.empty_cost != type.weight || type.load_cost != 1 || type.fixed_cost > 0, Feature::prices);
        features.add_if(type.distances != nullptr, Feature::profiles);
        features.add_if(type.hills != nullptr, Feature::hills);
        features.add_if(type.hills && !type.hills->is_levelled, Feature::descents);
        features.add_if(type.tracks_charge(), Feature::charge_on_road);
    }
    choose_load_dimensions();
    for (VehicleType& type : types) type.load_dimensions = count(load_dimensions);
    features = features | FullSegment::rules_that_can_bind(*this);
    features.add_if(std::ranges::max(pickups) > 0, Feature::pickups);
    for (const LoadDimension& dimension : load_dimensions)
        features.add_if(std::ranges::max(dimension.pickups) > 0, Feature::pickups);
    features.add_if(nodes() > size(), Feature::several_depots);  // It counts even if no vehicle uses them.
    features.add_if(vehicles > 1, Feature::several_vehicles);
    features.add_if(types.size() > 1, Feature::several_types);
    features.add_if(!skip_costs.empty(), Feature::optional_stops);
    const bool has_own_legs = features.any_of(kOwnLegFeatures);
    features.add_if(has_own_legs || !distances.has_positions(), Feature::matrix);
    features.add_if(has_own_legs || !distances.symmetric(), Feature::asymmetry);
}

void Instance::choose_load_dimensions() {
    const auto add_if_binding = [&](const LoadDimension& dimension, Feature feature, const auto& limit_of) {
        const auto binds = [&](const VehicleType& type) { return can_bind(dimension, limit_of(type)); };
        if (std::ranges::none_of(types, binds)) return;
        if (count(load_dimensions) == kMaxLoadDimensions)
            throw LimitError("at most " + std::to_string(kMaxLoadDimensions) +
                             " of the weight and the volumes may be limited");
        for (VehicleType& type : types) type.load_limits[load_dimensions.size()] = limit_of(type);
        load_dimensions.push_back(dimension);
        features.add_if(true, feature);
    };
    const LoadDimension weights{deliveries, pickups};
    add_if_binding(weights, Feature::capacity, [](const VehicleType& type) { return type.capacity; });
    for (int column = 0; column < count(volumes); ++column)
        add_if_binding(volumes[column], Feature::volumes, [&](const VehicleType& type) { return type.volume[column]; });
    // Every segment has a first load dimension, even if it cannot bind.
    if (!load_dimensions.empty()) return;
    for (VehicleType& type : types) type.load_limits[0] = type.capacity;
    load_dimensions.push_back(weights);
}

Instance Instance::tabulated(double seconds) const {
    ProblemData same = *this;
    same.distances = distances.restricted_to(sequence(0, nodes()), seconds);
    return Instance(std::move(same));
}

Instance Instance::single_route(const Route& route) const {
    ProblemData part = subproblem(*this, route.stops, {types[route.type]}, 0);
    VehicleType& type = part.types.front();
    type.count = 1;
    if (type.distances) part.distances = *std::exchange(type.distances, nullptr);
    part.skip_costs.clear();
    return Instance(std::move(part));
}

Instance Instance::renumbered(const Stops& order) const { return Instance(subproblem(*this, order, types, 0)); }

Instance Instance::merged(const std::vector<Stops>& groups) const {
    Stops middles;
    for (const Stops& group : groups) middles.push_back(group[group.size() / 2]);
    ProblemData part = subproblem(*this, middles, types, 0);
    const auto add_up = [&](const std::vector<double>& amounts, std::vector<double>& sums) {
        for (int index = 0; index < count(groups); ++index) {
            sums[index + 1] = 0;
            for (const int stop : groups[index]) sums[index + 1] += amounts[stop];
        }
    };
    add_up(deliveries, part.deliveries);
    add_up(pickups, part.pickups);
    for (int index = 0; index < count(volumes); ++index) {
        add_up(volumes[index].deliveries, part.volumes[index].deliveries);
        add_up(volumes[index].pickups, part.volumes[index].pickups);
    }
    return Instance(std::move(part));
}

Instance Instance::without_legs_from(double length) const {
    ProblemData same = *this;
    same.distances = distances.without_legs_from(length);
    return Instance(std::move(same));
}

}  // namespace emvrp
