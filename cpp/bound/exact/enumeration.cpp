#include "bound/exact/enumeration.hpp"

#include <algorithm>

#include "model/route.hpp"

namespace emvrp::bound {
namespace {

// For each set of stops, the cheapest route that serves it and keeps the rules.
struct BestRoutes {
    std::vector<double> costs;
    std::vector<Route> routes;
};

template <class S>
class RouteLister {
public:
    RouteLister(const Instance& instance, Control& control, unsigned sets)
        : instance_(instance),
          control_(control),
          best_{std::vector<double>(sets, kInfinity), std::vector<Route>(sets)} {
        for (int node = 0; node < instance.size(); ++node) visits_.push_back(S::visit(instance, node));
    }

    // Nothing if the run stops first.
    std::optional<BestRoutes> list() && {
        extend(visits_[0], 0);
        if (stopped_) return std::nullopt;
        return std::move(best_);
    }

private:
    void extend(const S& head, unsigned set) {
        if (++steps_ % kQuickSteps == 0 && control_.stopped()) stopped_ = true;
        if (stopped_ || !head.keeps_rules(instance_)) return;
        const int last = route_.empty() ? 0 : route_.back();
        const auto on_to = [&](int node) { return S::join(instance_, head, instance_.leg(last, node), visits_[node]); };
        const double cost = on_to(0).feasible_energy(instance_);
        if (cost < best_.costs[set]) {
            best_.costs[set] = cost;
            best_.routes[set] = route_;
        }
        for (int stop = 1; stop < instance_.size(); ++stop) {
            const unsigned bit = 1U << static_cast<unsigned>(stop - 1);
            if ((set & bit) != 0) continue;
            route_.push_back(stop);
            extend(on_to(stop), set | bit);
            route_.pop_back();
        }
    }

    const Instance& instance_;
    Control& control_;
    BestRoutes best_;
    Route route_;
    std::vector<S> visits_;
    unsigned steps_ = 0;
    bool stopped_ = false;
};

// Lets one more vehicle lower the cost of serving each set. Returns its stops for each set, 0 where it is not used.
std::vector<unsigned> add_vehicle(const BestRoutes& best, std::vector<double>& costs) {
    std::vector<unsigned> own(costs.size(), 0);
    for (auto set = static_cast<unsigned>(costs.size() - 1); set > 0; --set) {
        double least = costs[set];
        for (unsigned part = set; part > 0; part = (part - 1) & set) {
            const double cost = costs[set ^ part] + best.costs[part];
            if (!(cost < least)) continue;
            least = cost;
            own[set] = part;
        }
        costs[set] = least;
    }
    return own;
}

std::vector<Route> share_out(const BestRoutes& best, int vehicles) {
    std::vector<double> costs(best.costs.size(), kInfinity);
    costs[0] = 0;
    std::vector<std::vector<unsigned>> taken;
    while (std::ssize(taken) < vehicles) {
        std::vector<unsigned> own = add_vehicle(best, costs);
        if (std::ranges::max(own) == 0) break;  // each later vehicle would find the same costs
        taken.push_back(std::move(own));
    }
    std::vector<Route> plan;
    auto left = static_cast<unsigned>(costs.size() - 1);
    for (auto own = taken.rbegin(); own != taken.rend(); ++own) {
        if ((*own)[left] != 0) plan.push_back(best.routes[(*own)[left]]);
        left ^= (*own)[left];
    }
    return plan;
}

}  // namespace

std::optional<std::vector<Route>> best_plan(const Instance& instance, Control& control) {
    EMVRP_CHECK(kEnumerationSupport.models(instance.features) && instance.size() - 1 <= kMostEnumeratedStops);
    const unsigned sets = 1U << static_cast<unsigned>(instance.size() - 1);
    const std::optional<BestRoutes> best =
        with_segment_for(instance, [&]<class S>() { return RouteLister<S>(instance, control, sets).list(); });
    if (!best) return std::nullopt;
    return share_out(*best, instance.fleet.vehicles);
}

}  // namespace emvrp::bound
