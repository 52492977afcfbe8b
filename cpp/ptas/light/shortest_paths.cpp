#include "ptas/light/shortest_paths.hpp"

#include <queue>
#include <utility>

#include "ptas/dynamic_program.hpp"
#include "ptas/tuning.hpp"

namespace emvrp::ptas {
namespace {

constexpr double kUnreachable = std::numeric_limits<double>::max() / 4;  // finite, so that it can be interpolated

}  // namespace

ShortestPathTree::ShortestPathTree(const PortalGraph& graph, int source, double mass, Control& control)
    : dissection_(graph.dissection),
      counted_(graph.counted),
      crossing_count_(dissection_.crossing_count()),
      source_(source),
      mass_(mass),
      cost_(label_of(0, counted_.tally_count()), kInfinity),
      predecessor_(cost_.size(), -1) {
    std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> queue;
    const auto relax_exits = [&](int leaf, Point from, double cost_so_far, int entered_by, Tally tally) {
        for (const int portal : dissection_.portals_around(leaf)) {
            const int side = dissection_.side_of(portal);
            if (!counted_.fits(counted_.unit(side), counted_.full() - tally)) continue;
            const int crossing = dissection_.crossing_out_of(leaf, portal);
            const int label = label_of(crossing, tally + counted_.unit(side));
            if (cost_[label] <= cost_so_far) continue;
            const double length = straight_line(from, dissection_.portal_locations()[portal]);
            const double cost = cost_so_far + mass * length + graph.multipliers[side];
            if (cost >= cost_[label] || opposite(crossing) == entered_by) continue;
            cost_[label] = cost;
            predecessor_[label] = entered_by < 0 ? -1 : label_of(entered_by, tally);
            queue.emplace(cost, label);
        }
    };
    relax_exits(dissection_.leaf_of(source), dissection_.sites.location(source), 0, -1, 0);
    for (int settled = 0; !queue.empty();) {
        const auto [cost, label] = queue.top();
        queue.pop();
        const int crossing = label % crossing_count_;
        const Tally tally = label / crossing_count_;
        if (cost > cost_through(crossing, tally)) continue;
        if (settled++ % kSteps == 0) throw_if_stopped(control);
        relax_exits(dissection_.leaf_entered_by(crossing), dissection_.crossing_location(crossing), cost, crossing,
                    tally);
    }
}

int ShortestPathTree::best_label(int crossing, Tally limit) const {
    int best = crossing;
    for_each_tally(counted_.within(limit), [&](Tally tally) {
        if (cost_[label_of(crossing, tally)] < cost_[best]) best = label_of(crossing, tally);
    });
    return best;
}

ShortestPathTree::Arrival ShortestPathTree::arrival_at(int site, Tally limit) const {
    const int leaf = dissection_.leaf_of(site);
    std::pair best(kInfinity, -1);
    for (const int portal : dissection_.portals_around(leaf)) {
        const int crossing = dissection_.crossing_into(leaf, portal);
        const double length = straight_line(dissection_.crossing_location(crossing), dissection_.sites.location(site));
        const int label = best_label(crossing, limit);
        best = std::min(best, std::pair(cost_[label] + mass_ * length, label));
    }
    return {.cost = best.first, .last_label = best.second};
}

void ShortestPathTree::count_crossings_to(int site, Tally limit, std::vector<double>& crossings_by_side) const {
    if (site == source_) return;
    for (int label = arrival_at(site, limit).last_label; label >= 0; label = predecessor_[label]) {
        ++crossings_by_side[dissection_.side_crossed_by(label % crossing_count_)];
    }
}

double PathCosts::bytes(const Dissection& dissection) {
    const double targets = dissection.sites.size() + dissection.crossing_count();
    return (sizeof(double) * tuning::kMassLevels + sizeof(TallySet)) * targets * dissection.sites.size();
}

PathCosts::PathCosts(const PortalGraph& graph, Control& control)
    : site_count_(graph.dissection.sites.size()),
      target_count_(site_count_ + graph.dissection.crossing_count()),
      tally_count_(graph.counted.tally_count()),
      min_mass_(graph.dissection.sites.vehicle_weight) {
    const bool is_linear = std::ranges::all_of(graph.multipliers, [](double multiplier) { return multiplier == 0; });
    const double demand = graph.dissection.sites.total_demand();
    level_count_ = is_linear || demand == 0 ? 2 : tuning::kMassLevels;
    const double mass_step = demand / (level_count_ - 1);
    levels_per_mass_ = std::min(1 / mass_step, std::numeric_limits<double>::max());
    costs_.resize(offset_of(target_count_, 0, 0));

    const auto mass_at = [&](int level) { return min_mass_ + level * mass_step; };
    if (is_linear) {  // the shortest paths are the same at every mass
        control.for_each(site_count_, [&](int source, int) {
            const ShortestPathTree paths(graph, source, 1, control);
            for (int level = 0; level < level_count_; ++level) store(paths, source, level, mass_at(level));
        });
    } else {
        control.for_each(site_count_ * level_count_, [&](int task, int) {
            const int source = task / level_count_;
            const int level = task % level_count_;
            store(ShortestPathTree(graph, source, mass_at(level), control), source, level, 1);
        });
    }
    find_useful_tallies(graph.counted);
}

void PathCosts::store(const ShortestPathTree& paths, int source, int level, double factor) {
    for (int target = 0; target < target_count_; ++target) {
        for (Tally limit = 0; limit < tally_count_; ++limit) {
            const int crossing = target - site_count_;
            const double cost = crossing < 0 ? paths.cost_to(target, limit) : paths.cost_through(crossing, limit);
            costs_[offset_of(target, limit, level) + source] = cost == kInfinity ? kUnreachable : factor * cost;
        }
    }
}

// A tally is of no use if it has no path, or if one lower tally is as cheap at every level of mass.
void PathCosts::find_useful_tallies(const CountedSides& counted) {
    useful_.reserve(static_cast<std::size_t>(target_count_) * site_count_);
    for (int target = 0; target < target_count_; ++target) {
        for (int site = 0; site < site_count_; ++site) {
            const auto cost = [&](Tally tally, int level) { return costs_[offset_of(target, tally, level) + site]; };
            TallySet useful = 0;
            for (Tally tally = 0; tally < tally_count_; ++tally) {
                bool is_useful = cost(tally, 0) < kUnreachable;
                for_each_tally(useful & counted.within(tally), [&](Tally lower) {
                    int level = 0;
                    while (level < level_count_ && cost(lower, level) <= cost(tally, level)) ++level;
                    if (level == level_count_) is_useful = false;
                });
                if (is_useful) useful |= only(tally);
            }
            useful_.push_back(useful);
        }
    }
}

}  // namespace emvrp::ptas
