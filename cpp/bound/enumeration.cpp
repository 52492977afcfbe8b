#include "bound/enumeration.hpp"

#include "model/route_rules.hpp"

namespace emvrp::bound {
namespace {

struct RouteLister {
    // No rule that is broken can be mended by driving on.
    void extend(const Trip& trip, unsigned set) {
        if (++steps % 4096 == 0 && control.stopped()) stopped = true;
        if (stopped || excess(instance, trip).any()) return;
        const double cost = feasible_energy(instance, join(instance, trip, visit(instance, 0)));
        if (cost < costs[set]) {
            costs[set] = cost;
            routes[set] = route;
        }
        for (int stop = 1; stop < instance.size(); ++stop) {
            const unsigned bit = 1U << static_cast<unsigned>(stop - 1);
            if ((set & bit) != 0) continue;
            route.push_back(stop);
            extend(join(instance, trip, visit(instance, stop)), set | bit);
            route.pop_back();
        }
    }

    const Instance& instance;
    Control& control;
    std::vector<double> costs;  // of the best route through each set of stops
    std::vector<Route> routes;
    Route route;
    unsigned steps = 0;
    bool stopped = false;
};

}  // namespace

std::optional<std::vector<Route>> best_plan(const Instance& instance, Control& control) {
    const unsigned sets = 1U << static_cast<unsigned>(instance.size() - 1);
    RouteLister lister{instance, control, std::vector<double>(sets, kInfinity), std::vector<Route>(sets), {}};
    lister.extend(visit(instance, 0), 0);
    if (lister.stopped) return std::nullopt;

    // With one more vehicle in each round: the least cost of serving each set, and that vehicle's stops.
    std::vector<double> costs(sets, kInfinity);
    costs[0] = 0;
    std::vector<std::vector<unsigned>> taken(instance.vehicles, std::vector<unsigned>(sets, 0));
    for (std::vector<unsigned>& own : taken) {
        for (unsigned set = sets - 1; set > 0; --set) {
            for (unsigned part = set; part > 0; part = (part - 1) & set) {
                if (!(costs[set ^ part] + lister.costs[part] < costs[set])) continue;
                costs[set] = costs[set ^ part] + lister.costs[part];
                own[set] = part;
            }
        }
    }
    std::vector<Route> plan;
    unsigned left = sets - 1;
    for (auto own = taken.rbegin(); own != taken.rend(); ++own) {
        if ((*own)[left] != 0) plan.push_back(lister.routes[(*own)[left]]);
        left ^= (*own)[left];
    }
    return plan;
}

}  // namespace emvrp::bound
