// Prices whole routes and plans from scratch, by joining their stops from the first to the last.
#pragma once

#include <span>

#include "model/segment.hpp"

namespace emvrp {

// A prefix (the head) and a suffix (the tail) of a route, between which stops can be put. At first they are its depots.
template <class S>
struct RouteEnds {
    int from = 0;  // the head's last node
    int to = 0;    // the tail's first node
    S head;
    S tail;

    static RouteEnds of(const Instance& instance, const VehicleType& type) {
        return {type.start, type.end, S::at_depot(instance, type, type.start), S::at_depot(instance, type, type.end)};
    }

    // The whole route, with this segment of stops from `first` to `last` between the head and the tail.
    [[nodiscard]] S around(const Instance& instance, const VehicleType& type, int first, const S& stops,
                           int last) const {
        const S out = S::join(instance, type, head, S::leg(instance, type, from, first), stops);
        return S::join(instance, type, out, S::leg(instance, type, last, to), tail);
    }

    // `append` adds a stop to the end of the head, and `prepend` adds one to the start of the tail.
    void append(const Instance& instance, const VehicleType& type, int stop) {
        head = S::join(instance, type, head, S::leg(instance, type, from, stop), S::visit(instance, type, stop));
        from = stop;
    }
    void prepend(const Instance& instance, const VehicleType& type, int stop) {
        tail = S::join(instance, type, S::visit(instance, type, stop), S::leg(instance, type, stop, to), tail);
        to = stop;
    }
    [[nodiscard]] S joined(const Instance& instance, const VehicleType& type) const {
        return S::join(instance, type, head, S::leg(instance, type, from, to), tail);
    }
};

// The cost is infinite if the route breaks a rule. Without a type, the route is of the first.
double route_cost(const Instance& instance, int type, std::span<const int> stops);
inline double route_cost(const Instance& instance, std::span<const int> stops) {
    return route_cost(instance, 0, stops);
}

// The cost of a route of the first type, whatever rules it breaks.
double relaxed_route_cost(const Instance& instance, std::span<const int> stops);

// The stops that no route visits.
Stops unvisited_stops(const Instance& instance, const Routes& routes);

// The cost includes that of the stops that are skipped. It is infinite if the plan breaks a rule.
double plan_cost(const Instance& instance, const Routes& routes);

// Gives each list of stops to a vehicle of the first type.
Routes as_routes(std::span<const Stops> lists);

bool visits_no_stop_twice(const Instance& instance, const Routes& routes);

}  // namespace emvrp
