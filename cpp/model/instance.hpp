// A validated problem, and the routes that solve it. Node 0 is a depot, the stops follow, and any further depots come
// last.
#pragma once

#include <algorithm>
#include <vector>

#include "model/distances.hpp"
#include "model/features.hpp"
#include "model/vehicle_type.hpp"

namespace emvrp {

using Stops = std::vector<int>;  // in the order of their visits, without the depots

// One vehicle's stops, with the index of its type.
struct Route {
    int type = 0;
    Stops stops;

    bool operator==(const Route&) const = default;
};
using Routes = std::vector<Route>;

struct Leg {
    int from = 0;
    int to = 0;
    double length = 0;  // infinite if forbidden

    [[gnu::always_inline]] static Leg along(const Distances& distances, int from, int to) {
        return {from, to, to == kNowhere ? 0 : distances(from, to)};
    }

    [[nodiscard]] bool forbidden() const { return length >= kInfinity; }

    // A forbidden leg breaks a rule of its own, and adds nothing to any sum.
    [[nodiscard]] double driven() const { return forbidden() ? 0 : length; }
};

// The weight, or one of the volumes, of each node's delivery and pickup.
struct LoadDimension {
    std::vector<double> deliveries;
    std::vector<double> pickups;
};

struct Timing {
    Window window;
    double service = 0;
};

// What the user states. Each list but `types` and `volumes` has an entry for each node.
struct ProblemData {
    Distances distances;  // Where types have their own, these are the least of any type.
    int stops = 0;
    std::vector<double> deliveries{};
    std::vector<double> pickups{};
    std::vector<VehicleType> types{};
    double service_distance = 0;  // what each stop counts toward max_distance
    std::vector<LoadDimension> volumes{};
    std::vector<double> skip_costs{};  // empty if every stop must be served
    std::vector<Timing> timings{};     // empty if no time can bind
    Limit clock{};                     // It quantises all times, so that their sums are exact.
};

// The constructor derives the features, so a changed problem is always a new Instance.
struct Instance : ProblemData {
    explicit Instance(ProblemData stated);

    [[nodiscard]] int size() const { return stops + 1; }
    [[nodiscard]] int nodes() const { return distances.size(); }
    [[nodiscard]] bool is_stop(int node) const { return node > 0 && node <= stops; }
    [[nodiscard]] bool has(Feature feature) const { return features.has(feature); }
    [[nodiscard]] double skip_cost(int stop) const { return skip_costs.empty() ? kInfinity : skip_costs[stop]; }

    [[nodiscard, gnu::always_inline]] Leg leg(int from, int to) const { return Leg::along(distances, from, to); }

    // These are for one type of vehicle, and `travel_time` takes that type's leg.
    [[nodiscard]] const Distances& distances_of(const VehicleType& type) const {
        return type.distances ? *type.distances : distances;
    }
    [[nodiscard]] Leg leg(const VehicleType& type, int from, int to) const {
        return Leg::along(distances_of(type), from, to);
    }
    [[nodiscard, gnu::always_inline]] double travel_time(const VehicleType& type, const Leg& leg) const {
        if (!type.durations) return clock.quantise(leg.driven() * type.pace);
        if (leg.to == kNowhere || leg.forbidden()) return 0;
        return clock.quantise((*type.durations)(leg.from, leg.to) * type.pace);
    }

    // For the methods that know only one type, which starts at node 0. An open route returns there at no cost.
    [[nodiscard]] const VehicleType& sole_type() const { return types.front(); }
    [[nodiscard, gnu::always_inline]] double length(int from, int to) const {
        return to == 0 && has(Feature::open_routes) ? 0 : distances(from, to);
    }

    template <class LimitOf>
    [[nodiscard]] double tightest_limit(const LimitOf& limit_of) const {
        return limit_of(*std::ranges::min_element(types, {}, limit_of));
    }

    // The same problem, with a matrix of distances if that is quicker for a search of this many seconds.
    [[nodiscard]] Instance tabulated(double seconds) const;

    // The problem of one vehicle that must serve the route's stops. They are renumbered in their order.
    [[nodiscard]] Instance single_route(const Route& route) const;

    // The problem of only these stops, renumbered in their order.
    [[nodiscard]] Instance renumbered(const Stops& order) const;

    // The problem in which each group is one stop, at the place of its middle member and with the loads of all.
    [[nodiscard]] Instance merged(const std::vector<Stops>& groups) const;

    // The same problem, with the legs of this length or more forbidden. It must have a matrix.
    [[nodiscard]] Instance without_legs_from(double length) const;

    int vehicles = 0;                            // of all types, but no more than there are stops
    std::vector<LoadDimension> load_dimensions;  // those that can bind, or the weight if none can
    Features features;

private:
    void choose_load_dimensions();
};

}  // namespace emvrp
