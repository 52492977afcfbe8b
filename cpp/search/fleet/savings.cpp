#include "search/fleet/savings.hpp"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "model/segment.hpp"
#include "search/fleet/tuning.hpp"
#include "search/tour/construction.hpp"

namespace emvrp::search::fleet {
namespace {

// Of the route that serves these stops and no others. Infinite if it breaks a rule.
template <class S>
double cost_alone(const Instance& instance, int first, const S& stops, int last) {
    const S depot = S::visit(instance, 0);
    const S out = S::join(instance, depot, instance.leg(0, first), stops);
    return S::join(instance, out, instance.leg(last, 0), depot).feasible_energy(instance);
}

// A route's stops in both directions, without the depot.
template <class S>
struct TwoWays {
    int first = 0;
    int last = 0;
    S forward;
    S backward;

    [[nodiscard]] TwoWays ending_at(int stop) const {
        return last == stop ? *this : TwoWays{last, first, backward, forward};
    }
    [[nodiscard]] double forward_cost(const Instance& instance) const {
        return cost_alone(instance, first, forward, last);
    }
    [[nodiscard]] double backward_cost(const Instance& instance) const {
        return cost_alone(instance, last, backward, first);
    }
    [[nodiscard]] double cost(const Instance& instance) const {
        return std::min(forward_cost(instance), backward_cost(instance));
    }
};

using Saving = std::tuple<float, int, int>;  // of length, as a share of the longest leg, if two stops are linked

// A heap, so that the clock can be watched.
std::vector<Saving> heap_of_savings(const Instance& instance, const Neighbours& neighbours, Control& control) {
    using namespace tuning;
    const Distances& distances = instance.distances;
    const int size = instance.size();
    const double longest = distances.longest() > 0 ? distances.longest() : 1;
    const auto from_depot = [&](int stop) { return std::min(distances.either_way(0, stop), distances.longest()); };
    const int width = size > kHuge ? kSavingsWhenHuge : size > kLarge ? kSavingsWhenLarge : kSavings;
    std::vector<Saving> savings;
    for (int stop = 1; stop < size && (stop % kQuickSteps != 0 || !control.stopped()); ++stop) {
        for (const int other : neighbours[stop].first(std::min(width, count(neighbours[stop])))) {
            const double saved = from_depot(stop) + from_depot(other) - distances.either_way(stop, other);
            if (other != 0 && saved > -kInfinity) savings.emplace_back(saved / longest, stop, other);
        }
    }
    if (control.stopped()) savings.clear();
    std::ranges::make_heap(savings);
    return savings;
}

template <class S>
std::vector<Route> merge_by_savings(const Instance& instance, std::vector<Saving> savings, Control& control) {
    const int size = instance.size();
    std::vector<TwoWays<S>> route_at(size);  // kept at both ends of each route
    std::vector<std::array<int, 2>> links(size, {0, 0});
    for (int stop = 1; stop < size; ++stop)
        route_at[stop] = {stop, stop, S::visit(instance, stop), S::visit(instance, stop)};
    int routes = size - 1;
    for (; !savings.empty() && (savings.size() % kQuickSteps != 0 || !control.stopped()); savings.pop_back()) {
        std::ranges::pop_heap(savings);
        const auto [saved, a, b] = savings.back();
        if (links[a][1] != 0 || links[b][1] != 0) continue;
        const TwoWays<S> head = route_at[a].ending_at(a);
        const TwoWays<S> tail = route_at[b].ending_at(b);
        if (head.first == b) continue;
        const TwoWays<S> merged{head.first, tail.first,
                                S::join(instance, head.forward, instance.leg(a, b), tail.backward),
                                S::join(instance, tail.forward, instance.leg(b, a), head.backward)};
        const double cost = merged.cost(instance);
        const bool needed = routes > instance.fleet.vehicles && cost < kInfinity;
        if (!needed && !(cost < head.cost(instance) + tail.cost(instance))) continue;
        links[a][links[a][0] == 0 ? 0 : 1] = b;
        links[b][links[b][0] == 0 ? 0 : 1] = a;
        route_at[merged.first] = route_at[merged.last] = merged;
        --routes;
    }
    std::vector<Route> plan;
    for (int stop = 1; stop < size; ++stop) {
        if (links[stop][1] != 0) continue;
        const TwoWays<S>& ways = route_at[stop];
        if ((ways.forward_cost(instance) <= ways.backward_cost(instance) ? ways.first : ways.last) != stop) continue;
        Route& route = plan.emplace_back();
        for (int before = 0, at = stop; at != 0; before = std::exchange(at, links[at][0] + links[at][1] - before))
            route.push_back(at);
    }
    return plan;
}

}  // namespace

std::vector<Route> savings_plan(const Instance& instance, const Neighbours& neighbours, Control& control) {
    return with_segment_for(instance, [&]<class S>() {
        return merge_by_savings<S>(instance, heap_of_savings(instance, neighbours, control), control);
    });
}

std::vector<Route> curve_plan(const Instance& instance) {
    std::vector<Route> plan;
    FullSegment stops;
    for (const int stop : tour::curve_route(instance)) {
        const FullSegment visit = FullSegment::visit(instance, stop);
        if (!plan.empty()) stops = FullSegment::join(instance, stops, instance.leg(plan.back().back(), stop), visit);
        if (plan.empty() || cost_alone(instance, plan.back().front(), stops, stop) == kInfinity) {
            plan.emplace_back();
            stops = visit;
        }
        plan.back().push_back(stop);
    }
    return plan;
}

}  // namespace emvrp::search::fleet
