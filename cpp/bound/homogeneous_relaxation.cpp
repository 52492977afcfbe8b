#include "bound/homogeneous_relaxation.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "bound/tuning.hpp"
#include "model/route.hpp"
#include "model/rules/energy.hpp"

namespace emvrp::bound {
namespace {

constexpr double kConversionError = 1e-12;  // relative
constexpr double kTriangleError = 1e-7;     // the relative error by which rounding may break the triangle inequality
constexpr double kNegligibleLoad = 1e-10;   // the cost of the whole load, as a share of the empty vehicle's

// Of the types that share their distances and durations, only the fastest.
std::vector<const VehicleType*> fastest_types(const Instance& instance) {
    std::vector<const VehicleType*> fastest;
    for (const VehicleType& type : instance.types) {
        const auto alike = std::ranges::find_if(fastest, [&](const VehicleType* other) {
            return other->distances == type.distances && other->durations == type.durations;
        });
        if (alike == fastest.end()) {
            fastest.push_back(&type);
        } else if (type.pace < (*alike)->pace) {
            *alike = &type;
        }
    }
    return fastest;
}

// True if each of the types arrives late, even after the earliest service of the first stop. Sums of times are exact.
bool is_always_late(const Instance& instance, const std::vector<const VehicleType*>& types, int from, int to) {
    if (!instance.has(Feature::times)) return false;
    const double departure = instance.timings[from].window.earliest + instance.timings[from].service;
    return std::ranges::all_of(types, [&](const VehicleType* type) {
        const double arrival = departure + instance.travel_time(*type, instance.leg(*type, from, to));
        return arrival > instance.timings[to].window.latest;
    });
}

// A matrix for the kept nodes, in which node 0 stands for all depots and legs that are always late are forbidden.
std::optional<Distances> shortcut_matrix(const Instance& instance, const std::vector<int>& kept, Control& control) {
    std::vector<int> nodes = kept;
    for (int stop = 1; stop < instance.size(); ++stop) {
        if (!std::ranges::binary_search(kept, stop)) nodes.push_back(stop);
    }
    const std::size_t size = nodes.size();
    std::vector<double> lengths(size * size, kInfinity);
    const auto length = [&](std::size_t from, std::size_t to) -> double& { return lengths[from * size + to]; };
    length(0, 0) = 0;
    const std::vector<const VehicleType*> fastest = fastest_types(instance);
    for (std::size_t stop = 1; stop < size; ++stop) {
        for (std::size_t to = 1; to < size; ++to) {
            const Leg leg = instance.leg(nodes[stop], nodes[to]);
            if (stop == to || !is_always_late(instance, fastest, leg.from, leg.to)) length(stop, to) = leg.length;
        }
        for (const VehicleType& type : instance.types) {
            length(0, stop) = std::min(length(0, stop), instance.distances(type.start, nodes[stop]));
            length(stop, 0) = std::min(length(stop, 0), instance.distances(nodes[stop], type.closed() ? type.end : 0));
        }
    }
    // The Floyd-Warshall algorithm eliminates the stops that are left out, from the last to the first.
    for (std::size_t via = size - 1; via >= kept.size(); --via) {
        if (control.stopped()) return std::nullopt;
        for (std::size_t from = 0; from < via; ++from) {
            const double first_leg = length(from, via);
            for (std::size_t to = 0; to < via; ++to)
                length(from, to) = std::min(length(from, to), first_leg + length(via, to));
        }
    }
    const auto matrix = std::make_shared<std::vector<double>>();
    for (std::size_t from = 0; from < kept.size(); ++from)
        matrix->insert(matrix->end(), &length(from, 0), &length(from, 0) + kept.size());
    return Distances(std::shared_ptr<const double>(matrix, matrix->data()), count(kept));
}

// Avoids a matrix of its own where the original distances serve as well.
std::optional<Distances> relaxed_distances(const Instance& instance, const std::vector<int>& kept, double seconds,
                                           Control& control) {
    using namespace tuning;
    const Distances& distances = instance.distances;
    const double size = instance.size();
    const double stops_left_out = size - count(kept);
    const double matrix_seconds = size * size * (kShortcutSeconds + kThroughStopSeconds * stops_left_out);
    const bool is_affordable = size <= kMaxShortcutNodes && matrix_seconds <= std::max(seconds, kFreePathSeconds);
    const bool can_forbid_late_legs = is_affordable && stops_left_out == 0 && instance.has(Feature::times);
    if (!instance.has(Feature::several_depots) && !can_forbid_late_legs) {
        if (count(kept) == instance.nodes()) return distances;
        const bool has_triangle_inequality = distances.has_positions() && (distances.metric() == Metric::euclidean ||
                                                                           distances.metric() == Metric::haversine);
        if (has_triangle_inequality) return distances.restricted_to(kept, 0);
    }
    if (!is_affordable) return std::nullopt;
    return shortcut_matrix(instance, kept, control);
}

// A type with the loosest limits of any type, for so many kept stops. The caller sets its weight.
VehicleType loosest_type(const Instance& instance, int stops) {
    VehicleType loosest;
    loosest.count = std::min(instance.vehicles, stops);
    loosest.end = instance.has(Feature::open_routes) ? kNowhere : 0;
    loosest.capacity = instance.sole_type().capacity;
    // A shortcut may be longer by a rounding error, so the distance is limited only if no stop is left out.
    if (stops == instance.stops) loosest.max_distance = instance.sole_type().max_distance;
    for (const VehicleType& type : instance.types) {
        if (type.capacity.maximum() > loosest.capacity.maximum()) loosest.capacity = type.capacity;
        if (type.max_distance.maximum() > loosest.max_distance.maximum()) loosest.max_distance = type.max_distance;
    }
    return loosest;
}

// A lower bound on the number of routes with this capacity that serve the required stops.
double min_routes_for(const Instance& instance, const Limit& capacity) {
    RequiredLoad load;
    for (int stop = 1; stop < instance.size(); ++stop) load.add(instance, stop);
    if (load.stops == 0) return 0;
    return std::max(1.0, capacity.min_bins(std::max(load.deliveries, load.pickups), instance.size()));
}

// A finite skip cost must stay finite, or its stop would become required.
double relaxed_skip_cost(double cost, const CostConversion& conversion) {
    if (cost == kInfinity) return kInfinity;
    return std::min((1 - kConversionError) * cost / conversion.factor, std::numeric_limits<double>::max());
}

}  // namespace

std::optional<HomogeneousRelaxation> HomogeneousRelaxation::of(const Instance& original, bool keep_optional,
                                                               double seconds, Control& control) {
    std::vector<int> kept{0};
    std::vector<double> deliveries{0};
    std::vector<double> pickups{0};
    for (int stop = 1; stop < original.size(); ++stop) {
        if (original.skip_cost(stop) < kInfinity && !keep_optional) continue;
        kept.push_back(stop);
        deliveries.push_back(original.deliveries[stop]);
        pickups.push_back(original.pickups[stop]);
    }
    const int stops = count(kept) - 1;
    if (stops == 0) return std::nullopt;
    std::optional<Distances> distances = relaxed_distances(original, kept, seconds, control);
    if (!distances) return std::nullopt;

    const VehicleType cheapest = Energy<>::cheapest_of(original.types);
    const double empty_cost = cheapest.empty_cost;
    const double load_cost = cheapest.load_cost;
    const double load = sum_of(deliveries) + sum_of(pickups);
    VehicleType type = loosest_type(original, stops);
    CostConversion conversion;
    if (load_cost * load > kNegligibleLoad * empty_cost) {
        type.weight = empty_cost / load_cost;
        conversion.factor = load_cost;
    } else {
        // The load must still count toward the capacity. So the vehicle is made far heavier than its load, and the
        // factor is such that it costs no more than `empty_cost` even when it carries everything.
        type.weight = load > 0 ? load / kNegligibleLoad : 1;
        conversion.factor = empty_cost / (type.weight + load);
    }
    type.empty_cost = type.weight;
    if (!std::isnormal(conversion.factor)) return std::nullopt;
    const int stops_left_out = original.stops - stops;
    const double relative_error = stops_left_out > 0 ? kTriangleError : kConversionError;
    conversion.factor *= 1 - relative_error - rounding_error(original.size(), 1);
    conversion.constant = (1 - kConversionError) * min_routes_for(original, type.capacity) * cheapest.fixed_cost;
    conversion.constant -= stops_left_out * distances->absolute_error() * Energy<>::cost_per_distance(cheapest, load);

    ProblemData data{.distances = std::move(*distances),
                     .stops = stops,
                     .deliveries = std::move(deliveries),
                     .pickups = std::move(pickups),
                     .types = {type},
                     .service_distance = original.service_distance};
    if (keep_optional) {
        for (const int node : kept) data.skip_costs.push_back(relaxed_skip_cost(original.skip_cost(node), conversion));
    }
    return HomogeneousRelaxation{
        .instance = Instance(std::move(data)), .conversion = conversion, .original_nodes = std::move(kept)};
}

std::vector<Stops> HomogeneousRelaxation::to_relaxed(const Routes& plan) const {
    std::vector<Stops> relaxed;
    for (const Route& route : plan) {
        Stops stops;
        for (const int stop : route.stops) {
            const auto node = std::ranges::lower_bound(original_nodes, stop);
            if (node != original_nodes.end() && *node == stop)
                stops.push_back(static_cast<int>(node - original_nodes.begin()));
        }
        if (!stops.empty()) relaxed.push_back(std::move(stops));
    }
    return relaxed;
}

Routes HomogeneousRelaxation::to_original(const std::vector<Stops>& plan) const {
    Routes routes = as_routes(plan);
    for (Route& route : routes) {
        for (int& stop : route.stops) stop = original_nodes[stop];
    }
    return routes;
}

}  // namespace emvrp::bound
