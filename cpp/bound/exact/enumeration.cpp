#include "bound/exact/enumeration.hpp"

#include <algorithm>
#include <array>
#include <bit>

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
    RouteLister(const Instance& instance, const VehicleType& type, Control& control, unsigned sets)
        : instance_(instance),
          type_(type),
          control_(control),
          ends_(RouteEnds<S>::of(instance, type)),
          best_{std::vector<double>(sets, kInfinity), std::vector<Route>(sets)},
          visits_(instance.size()) {
        for (int from = 0; from < instance.size(); ++from) {
            const int node = from == 0 ? type.start : from;
            legs_[from][0] = instance.leg(node, type.end);
            for (int to = 1; to < instance.size(); ++to) legs_[from][to] = instance.leg(node, to);
            if (from > 0) visits_[from] = S::visit(instance, type, from);
        }
    }

    // Nothing if the run stops first.
    std::optional<BestRoutes> list() && {
        extend(ends_.head, 0);
        if (stopped_) return std::nullopt;
        return std::move(best_);
    }

private:
    void extend(const S& head, unsigned set) {
        if (++steps_ % kQuickSteps == 0 && control_.stopped()) stopped_ = true;
        if (stopped_ || !head.keeps_rules(type_)) return;
        const auto& onward = legs_[route_.empty() ? 0 : route_.back()];
        const double cost = S::join(instance_, type_, head, onward[0], ends_.tail).feasible_cost(type_);
        if (cost < best_.costs[set]) {
            best_.costs[set] = cost;
            best_.routes[set] = route_;
        }
        for (unsigned left = (best_.costs.size() - 1) ^ set; left != 0; left &= left - 1) {
            const int stop = 1 + std::countr_zero(left);
            route_.push_back(stop);
            extend(S::join(instance_, type_, head, onward[stop], visits_[stop]), set | (left & ~(left - 1)));
            route_.pop_back();
        }
    }

    const Instance& instance_;
    const VehicleType& type_;
    Control& control_;
    RouteEnds<S> ends_;
    BestRoutes best_;
    Route route_;
    std::vector<S> visits_;
    std::array<std::array<Leg, kMostEnumeratedStops + 1>, kMostEnumeratedStops + 1> legs_;  // 0 is either depot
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

Trips share_out(const Instance& instance, const std::vector<BestRoutes>& by_type) {
    std::vector<double> costs{0};  // of leaving each set out, before any vehicle is added
    for (int stop = 1; stop < instance.size(); ++stop) {
        for (int set = 0, sets = count(costs); set < sets; ++set)
            costs.push_back(costs[set] + instance.skip_cost(stop));
    }
    std::vector<std::pair<int, std::vector<unsigned>>> taken;
    for (const VehicleType& type : instance.types) {
        for (int vehicle = 0; vehicle < type.count; ++vehicle) {
            std::vector<unsigned> own = add_vehicle(by_type[type.index], costs);
            if (std::ranges::max(own) == 0) break;  // each later vehicle would find the same costs
            taken.emplace_back(type.index, std::move(own));
        }
    }
    Trips plan;
    auto left = static_cast<unsigned>(costs.size() - 1);
    for (; !taken.empty(); taken.pop_back()) {
        const auto& [type, own] = taken.back();
        if (own[left] != 0) plan.push_back({type, by_type[type].routes[own[left]]});
        left ^= own[left];
    }
    return plan;
}

}  // namespace

std::optional<Trips> best_plan(const Instance& instance, Control& control) {
    EMVRP_CHECK(kEnumerationSupport.models(instance.features) && instance.stops <= kMostEnumeratedStops);
    const unsigned sets = 1U << static_cast<unsigned>(instance.stops);
    std::vector<BestRoutes> by_type;
    for (const VehicleType& type : instance.types) {
        std::optional<BestRoutes> best =
            with_segment_for(instance, [&]<class S>() { return RouteLister<S>(instance, type, control, sets).list(); });
        if (!best) return std::nullopt;
        by_type.push_back(std::move(*best));
    }
    return share_out(instance, by_type);
}

}  // namespace emvrp::bound
