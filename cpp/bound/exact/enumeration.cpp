#include "bound/exact/enumeration.hpp"

#include "model/route.hpp"

namespace emvrp::bound {
namespace {

struct RouteLister {
    void extend(const FullSegment& head, unsigned set) {
        if (++steps % kQuickSteps == 0 && control.stopped()) stopped = true;
        if (stopped || !head.keeps_rules(instance)) return;
        const int last = route.empty() ? 0 : route.back();
        const auto on_to = [&](int node) {
            return FullSegment::join(instance, head, instance.leg(last, node), visits[node]);
        };
        const double cost = on_to(0).feasible_energy(instance);
        if (cost < costs[set]) {
            costs[set] = cost;
            routes[set] = route;
        }
        for (int stop = 1; stop < instance.size(); ++stop) {
            const unsigned bit = 1U << static_cast<unsigned>(stop - 1);
            if ((set & bit) != 0) continue;
            route.push_back(stop);
            extend(on_to(stop), set | bit);
            route.pop_back();
        }
    }

    const Instance& instance;
    Control& control;
    std::vector<double> costs;  // of the best route through each set of stops
    std::vector<Route> routes;
    Route route{};
    std::vector<FullSegment> visits{};
    unsigned steps = 0;
    bool stopped = false;
};

}  // namespace

std::optional<std::vector<Route>> best_plan(const Instance& instance, Control& control) {
    EMVRP_CHECK(kEnumerationSupport.models(instance.features) && instance.size() - 1 <= kMostEnumeratedStops);
    const unsigned sets = 1U << static_cast<unsigned>(instance.size() - 1);
    RouteLister lister{instance, control, std::vector<double>(sets, kInfinity), std::vector<Route>(sets)};
    for (int node = 0; node < instance.size(); ++node) lister.visits.push_back(FullSegment::visit(instance, node));
    lister.extend(lister.visits[0], 0);
    if (lister.stopped) return std::nullopt;

    // With one more vehicle in each round: the least cost of serving each set, and that vehicle's stops.
    std::vector<double> costs(sets, kInfinity);
    costs[0] = 0;
    std::vector<std::vector<unsigned>> taken(instance.fleet.vehicles, std::vector<unsigned>(sets, 0));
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
