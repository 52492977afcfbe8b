#include "search/savings.hpp"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

#include "model/route_rules.hpp"
#include "search/construction.hpp"

namespace emvrp::search {
namespace {

// A route's stops in both directions, without the depot.
struct Chain {
    Trip forward;
    Trip backward;

    [[nodiscard]] Chain ending_at(int stop) const {
        return forward.portion.last == stop ? *this : Chain{backward, forward};
    }
};

double cost_of(const Instance& instance, const Trip& trip) {
    return feasible_energy(instance, join(instance, join(instance, visit(instance, 0), trip), visit(instance, 0)));
}

double cost_of(const Instance& instance, const Chain& chain) {
    return std::min(cost_of(instance, chain.forward), cost_of(instance, chain.backward));
}

}  // namespace

std::vector<Route> savings_plan(const Instance& instance, const Neighbours& neighbours, Control& control) {
    const int size = instance.size();
    const auto from_depot = [&](int stop) {
        return std::min(instance.distances.either_way(0, stop), instance.distances.longest());
    };
    const int width = size > 50'000 ? 8 : size > 5000 ? 16 : 32;
    std::vector<std::tuple<float, int, int>> savings;
    for (int stop = 1; stop < size && (stop % 1024 != 0 || !control.stopped()); ++stop) {
        for (const int other : neighbours[stop].first(std::min(width, count(neighbours[stop])))) {
            const double saved = from_depot(stop) + from_depot(other) - instance.distances.either_way(stop, other);
            if (other != 0 && saved > -kInfinity)
                savings.emplace_back(saved / (instance.distances.longest() + 1e-300), stop, other);
        }
    }
    std::vector<Chain> chain_at(size);  // kept at both ends of each route
    std::vector<std::array<int, 2>> links(size, {0, 0});
    for (int stop = 1; stop < size; ++stop) chain_at[stop] = {visit(instance, stop), visit(instance, stop)};
    int routes = size - 1;
    // A heap, so that the clock can be watched.
    if (control.stopped()) savings.clear();
    std::ranges::make_heap(savings);
    for (; !savings.empty() && (savings.size() % 1024 != 0 || !control.stopped()); savings.pop_back()) {
        std::ranges::pop_heap(savings);
        const auto [saved, a, b] = savings.back();
        if (links[a][1] != 0 || links[b][1] != 0) continue;
        const Chain head = chain_at[a].ending_at(a);
        const Chain tail = chain_at[b].ending_at(b);
        if (head.forward.portion.first == b) continue;
        const Chain merged{join(instance, head.forward, tail.backward), join(instance, tail.forward, head.backward)};
        const double cost = cost_of(instance, merged);
        const bool needed = routes > instance.vehicles && cost < kInfinity;
        if (!needed && !(cost < cost_of(instance, head) + cost_of(instance, tail))) continue;
        links[a][links[a][0] == 0 ? 0 : 1] = b;
        links[b][links[b][0] == 0 ? 0 : 1] = a;
        chain_at[merged.forward.portion.first] = chain_at[merged.forward.portion.last] = merged;
        --routes;
    }
    std::vector<Route> plan;
    for (int stop = 1; stop < size; ++stop) {
        if (links[stop][1] != 0) continue;
        const Chain& chain = chain_at[stop];
        const bool forward = cost_of(instance, chain.forward) <= cost_of(instance, chain.backward);
        if ((forward ? chain.forward : chain.backward).portion.first != stop) continue;
        Route& route = plan.emplace_back();
        for (int before = 0, at = stop; at != 0; before = std::exchange(at, links[at][0] + links[at][1] - before))
            route.push_back(at);
    }
    return plan;
}

std::vector<Route> curve_plan(const Instance& instance) {
    std::vector<Route> plan;
    Trip trip;
    for (const int stop : curve_route(instance)) {
        if (!plan.empty()) trip = join(instance, trip, visit(instance, stop));
        if (plan.empty() || cost_of(instance, trip) == kInfinity) {
            plan.emplace_back();
            trip = visit(instance, stop);
        }
        plan.back().push_back(stop);
    }
    return plan;
}

}  // namespace emvrp::search
