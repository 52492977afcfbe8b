// Partial routes of one vehicle type, which grow by one stop at a time. They are the resource extension functions of
// the labelling algorithms: the enumeration of small problems, and the pricing in branch-cut-and-price.
//
// A partial route is a Segment, extended by the same joins as the search uses, so it keeps every rule. Each rule
// reports the resources that it consumes, such as the peak load or the earliest departure. The algorithms see only
// these numbers, so they know no rule, and they are compiled once for all kinds of Segment.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "model/instance.hpp"

namespace emvrp::bound {

// A feature belongs here if a partial route that breaks it can never be mended by more stops, and if the cost of a
// route does not depend on the other routes.
inline constexpr Support kPartialRouteSupport{
    kSideConstraints | Features{Feature::capacity, Feature::forbidden_legs, Feature::pickups, Feature::open_routes,
                                Feature::several_vehicles, Feature::matrix, Feature::asymmetry, Feature::volumes,
                                Feature::prices, Feature::several_types, Feature::several_depots,
                                Feature::optional_stops, Feature::profiles, Feature::hills}};

// A forward partial route grows from the start depot, and a backward one from the end depot.
enum class Direction : std::uint8_t { forward, backward };

// The arc (from, to) that is driven when a partial route that ends at `last` is extended to `next`.
inline std::pair<int, int> driven_arc(Direction direction, int last, int next) {
    if (direction == Direction::forward) return {last, next};
    return {next, last};
}

// The cost of a route is not the sum of the costs of its two parts, because each part carries load for the other. So a
// comparison of partial routes needs their lengths and loads as well as their costs.
struct PartialRoute {
    // How much more it could cost to carry the load of the rest of the route, if this part had another length.
    [[nodiscard]] double surcharge_for(double other_length) const {
        return max_carrying_rate * fast_max(other_length - length, 0);
    }

    int index = 0;            // in its PartialRoutes
    int stop = 0;             // the stop that was added last, or 0 if there is only the depot
    double cost = 0;          // as if it were driven alone; only a forward one includes the fixed cost
    double length = 0;        // for carrying a load, as in Energy::carrying_length()
    double load_on_rest = 0;  // what the rest must carry for it: a forward one's pickups, a backward one's deliveries
    double deliveries = 0;
    double max_carrying_rate = 0;  // the most that the load of the rest can cost for each unit of this one's length
};

// The store of one type's partial routes in one direction. Node 0 stands for the type's start or end depot.
class PartialRoutes {
public:
    static std::unique_ptr<PartialRoutes> make(const Instance& instance, int type, Direction direction);
    PartialRoutes() = default;
    PartialRoutes(const PartialRoutes&) = delete;
    PartialRoutes& operator=(const PartialRoutes&) = delete;
    virtual ~PartialRoutes() = default;

    // Forgets all partial routes, and returns the one that has only the depot.
    virtual PartialRoute reset() = 0;

    // Adds a stop, and returns false if that breaks a rule. The next extension overwrites the segment and the
    // resources of `extended`, unless keep() is called first.
    bool extend(const PartialRoute& route, int stop, PartialRoute& extended) {
        reserve_for_tasks(1);
        return extend_in_task(route, stop, extended, 0);
    }
    void keep() { ++kept_; }

    // Parallel tasks can try extensions too, once each has its own place to overwrite. Only task 0's can be kept.
    virtual void reserve_for_tasks(int tasks) = 0;
    virtual bool extend_in_task(const PartialRoute& route, int stop, PartialRoute& extended, int task) = 0;

    // Whether `route` and `rest`, which is stored in `opposite`, join into a route that keeps the rules. A battery is
    // allowed a rounding error more than its limit, since the final verdict adds the energy in another order.
    [[nodiscard]] virtual bool can_join(const PartialRoute& route, const PartialRoutes& opposite,
                                        const PartialRoute& rest) const = 0;

    // Resources never fall as a partial route grows. In a feasible route, those of a forward part and a backward part
    // add up to no more than the limits.
    [[nodiscard]] const double* resources(const PartialRoute& route) const {
        return resources_.data() + route.index * limits_.size();
    }
    [[nodiscard]] const std::vector<double>& limits() const { return limits_; }

    // If this holds and both end at the same stop, then `route` can be completed in every way that `other` can.
    [[nodiscard]] bool consumes_no_more(const PartialRoute& route, const PartialRoute& other) const {
        return std::equal(resources(route), resources(route) + limits_.size(), resources(other), std::less_equal());
    }

    // Driving an arc costs what a leg of its length does on flat ground, plus the surcharge. Both come from the hills.
    struct Arc {
        double length;
        double surcharge;
    };
    [[nodiscard]] const Arc& arc(int from, int to) const { return arcs_[from * size_ + to]; }
    [[nodiscard]] virtual std::size_t bytes() const = 0;

protected:
    int size_ = 0;  // the number of stops, and one for the depot
    int kept_ = 0;
    std::vector<Leg> legs_;
    std::vector<Arc> arcs_;
    std::vector<double> limits_;
    std::vector<double> resources_;
};

}  // namespace emvrp::bound
