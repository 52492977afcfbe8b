#include "bound/branch_cut_price/completion_bound.hpp"

#include <cmath>

#include "bound/branch_cut_price/tuning.hpp"
#include "model/rules/energy.hpp"

namespace emvrp::bound::bcp {

using namespace tuning;

CompletionBound::CompletionBound(const Instance& instance, const VehicleType& type, const DepotPaths& paths)
    : type_(type),
      size_(instance.size()),
      level_size_(type.capacity.max_raw_sum(size_) / kCompletionLevels / kRoundDown),
      delivery_levels_(size_),
      pickup_costs_(size_, 0) {
    if (!std::isnormal(level_size_)) return;
    const double unit_carrying_cost = kRoundDown * Energy<>::carrying_cost(type, 1);
    for (int stop = 1; stop < size_; ++stop) {
        const int levels =
            static_cast<int>(std::min<double>(instance.deliveries[stop] / level_size_, kCompletionLevels));
        if (levels == 0) ++light_stops_;
        delivery_levels_[stop] = std::max(1, levels);
        if (paths.home[stop] < kInfinity)
            pickup_costs_[stop] = unit_carrying_cost * instance.pickups[stop] * paths.home[stop];
    }
    if (light_stops_ <= kMaxLightStops) levels_ = kCompletionLevels + light_stops_;
}

double CompletionBound::compute(const Duals& duals, const Arcs& arcs, const PartialRoutes& routes) {
    if (levels_ == 0) return 0;

    struct OutArc {
        int to;
        double length;
        double gain;  // the arc's dual, less its surcharge and the cost of the pickup at the stop that it leaves
    };
    std::vector<std::vector<OutArc>> out_arcs(size_);
    double work = 0;
    for (int from = 0; from < size_; ++from) {
        arcs[from].for_each([&](int to) {
            const auto [length, surcharge] = routes.arc(from, to);
            const double gain = duals.of_arc(type_.index, from, to) - surcharge - pickup_costs_[from];
            out_arcs[from].push_back({.to = to, .length = length, .gain = gain});
        });
        work += seconds::kCompletionStep * levels_ * count(out_arcs[from]);
    }

    const State start{.best = type_.fixed_cost, .second_best = type_.fixed_cost};
    const double empty_rate = Energy<>::cost_per_distance(type_, 0);
    const double rate_per_level = Energy<>::carrying_cost(type_, level_size_);
    states_.assign(static_cast<std::size_t>(levels_) * size_, {});
    // The load falls along a path, so the higher levels come first. `level` is the load on the arc.
    for (int level = levels_ - 1; level >= 0; --level) {
        const double rate = kRoundDown * (empty_rate + rate_per_level * std::max(0, level - light_stops_));
        for (int from = 0; from < size_; ++from) {
            const int level_before = level + delivery_levels_[from];
            if (level_before >= levels_) continue;
            const State before = from == 0 ? start : states_[level_before * size_ + from];
            for (const auto& [to, length, gain] : out_arcs[from]) {
                const double cost_before = to == before.predecessor ? before.second_best : before.best;
                const double cost = cost_before + (rate * length - gain);
                State& state = states_[level * size_ + to];
                if (!(cost < state.second_best)) continue;
                if (cost < state.best) {
                    state = {.best = cost, .second_best = state.best, .predecessor = from};
                } else {
                    state.second_best = cost;
                }
            }
        }
    }
    return work;
}

}  // namespace emvrp::bound::bcp
