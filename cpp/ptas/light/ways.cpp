#include "ptas/light/ways.hpp"

#include <algorithm>
#include <queue>
#include <utility>

#include "ptas/give_up.hpp"

namespace emvrp::ptas {
namespace {

constexpr double kNoWay = std::numeric_limits<double>::max() / 4;  // finite, so that it can be blended

}  // namespace

WaysFromSite::WaysFromSite(const Dissection& dissection, std::span<const double> tolls, int site, double mass,
                           Control& control)
    : dissection_(dissection),
      origin_(site),
      mass_(mass),
      cost_(dissection.gates(), kInfinity),
      previous_(dissection.gates(), -1) {
    const Portals& portals = dissection.portals;
    std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> queue;
    const auto leave = [&](int leaf, Point from, double so_far, int entered_by) {
        for (const int portal : portals.around(leaf)) {
            const int gate = portals.gate_into(leaf, portal) ^ 1;
            if (cost_[gate] <= so_far) continue;
            const double cost =
                so_far + mass * straight_line(from, portals.places()[portal]) + tolls[portals.arm(portal)];
            if (cost >= cost_[gate] || (gate ^ 1) == entered_by) continue;
            cost_[gate] = cost;
            previous_[gate] = entered_by;
            queue.emplace(cost, gate);
        }
    };
    leave(dissection.leaf_of[site], dissection.sites.place(site), 0, -1);
    for (int settled = 0; !queue.empty();) {
        const auto [cost, gate] = queue.top();
        queue.pop();
        if (cost > cost_[gate]) continue;
        if (settled++ % kSteps == 0) heed(control);
        leave(portals.leaf_behind(gate), dissection.gate_place(gate), cost, gate);
    }
}

int WaysFromSite::last_gate(int site) const {
    const int leaf = dissection_.leaf_of[site];
    std::pair best(kInfinity, -1);
    for (const int portal : dissection_.portals.around(leaf)) {
        const int gate = dissection_.portals.gate_into(leaf, portal);
        const double rest = straight_line(dissection_.gate_place(gate), dissection_.sites.place(site));
        best = std::min(best, std::pair(cost_[gate] + mass_ * rest, gate));
    }
    return best.second;
}

double WaysFromSite::to(int site) const {
    if (site == origin_) return 0;
    const int gate = last_gate(site);
    return cost_[gate] + mass_ * straight_line(dissection_.gate_place(gate), dissection_.sites.place(site));
}

void WaysFromSite::count_crossings(int site, std::vector<double>& of_arms) const {
    if (site == origin_) return;
    for (int gate = last_gate(site); gate >= 0; gate = previous_[gate]) ++of_arms[dissection_.portals.arm(gate / 2)];
}

double Ways::bytes(const Dissection& dissection) {
    return 1.0 * sizeof(double) * (dissection.size() + dissection.gates()) * tuning::kMassLevels * dissection.size();
}

Ways::Ways(const Dissection& dissection, std::span<const double> tolls, Control& control)
    : sites_(dissection.size()), lightest_(dissection.sites.vehicle_weight) {
    const bool is_free = std::ranges::all_of(tolls, [](double toll) { return toll == 0; });
    const double demand = dissection.sites.total_demand();
    levels_ = is_free || demand == 0 ? 2 : tuning::kMassLevels;
    level_mass_ = demand / (levels_ - 1);
    costs_.resize(start_of(sites_ + dissection.gates(), 0));
    const int searches = is_free ? 1 : levels_;  // a free way is the same at every mass
    control.for_each(sites_ * searches, [&](int task, int) {
        const int site = task / searches;
        const auto mass_at = [&](int level) { return lightest_ + level * level_mass_; };
        const auto note = [&](const WaysFromSite& ways, int level, double factor) {
            const auto scaled = [&](double cost) { return cost == kInfinity ? kNoWay : factor * cost; };
            for (int to = 0; to < sites_; ++to) costs_[start_of(to, level) + site] = scaled(ways.to(to));
            for (int gate = 0; gate < dissection.gates(); ++gate) {
                costs_[start_of(sites_ + gate, level) + site] = scaled(ways.through(gate));
            }
        };
        const WaysFromSite ways(dissection, tolls, site, is_free ? 1 : mass_at(task % searches), control);
        for (int level = 0; level < levels_; ++level) {
            if (is_free || level == task % searches) note(ways, level, is_free ? mass_at(level) : 1);
        }
    });
}

Ways::Blend Ways::blend(double mass) const {
    if (level_mass_ == 0) return {};
    const double position = std::clamp((mass - lightest_) / level_mass_, 0.0, levels_ - 1.0);
    const int level = std::min(static_cast<int>(position), levels_ - 2);
    return {level, position - level};
}

}  // namespace emvrp::ptas
