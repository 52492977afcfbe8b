#include "ptas/light/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "ptas/dynamic_program.hpp"

namespace emvrp::ptas {

double Relaxation::bytes(const Dissection& dissection) {
    const int sites = dissection.sites.size();
    if (sites > kMaxSubsetSites) return kInfinity;
    const double bytes_per_subset = sizeof(double) * (sites + 1.0);
    return std::ldexp(bytes_per_subset, sites - 1) + PathCosts::bytes(dissection);
}

Relaxation::Relaxation(const Dissection& dissection, Control& control)
    : dissection_(dissection),
      control_(control),
      site_count_(dissection.sites.size()),
      counted_(dissection),
      multipliers_(dissection.side_count(), 0),
      direction_(dissection.side_count(), 0) {
    dissection.options.require_memory(bytes(dissection));
    masses_.assign(std::size_t{1} << (site_count_ - 1), dissection.sites.vehicle_weight);
    for (SiteSet unserved = 1; unserved <= all_sites(); ++unserved) {
        masses_[unserved] = masses_[without_lowest(unserved)] + dissection.sites.demands[lowest_site(unserved)];
    }
    solve();
    best_bound_ = bound();
}

// The dynamic program over subsets, at the present multipliers.
void Relaxation::solve() {
    paths_.emplace(graph(), control_);
    const int sites = dissection_.sites.size();
    const PathCosts::Row to_depot = paths_->to_site(kDepotSite, level_of(0));
    cost_to_go_.clear();
    cost_to_go_.reserve(masses_.size() * counted_.tally_count() * site_count_);
    for (Tally allowed = 0; allowed <= counted_.full(); ++allowed) {
        for (int site = 0; site < sites; ++site) {
            cost_to_go_.push_back(dissection_.sites.closed ? to_depot.cost(site, allowed) : 0);
        }
    }
    for (SiteSet unserved = 1; unserved <= all_sites(); ++unserved) {
        if (unserved % kSteps == 0) throw_if_stopped(control_);
        const PathCosts::MassLevel level = level_of(unserved);
        for (Tally allowed = 0; allowed <= counted_.full(); ++allowed) {
            cost_to_go_.resize(cost_to_go_.size() + site_count_, kInfinity);
            double* row = &cost_to_go_[offset_of(unserved, allowed)];
            for_each_tally(counted_.within(allowed), [&](Tally used) {
                for_each_site(unserved, [&](int next) {
                    const double rest = cost_from_site(unserved ^ bit_of(next), next, allowed - used);
                    const PathCosts::Row to_next = paths_->to_site(next, level);
                    for (int site = 0; site < sites; ++site) {
                        row[site] = std::min(row[site], rest + to_next.cost(site, used));
                    }
                });
            });
        }
    }
}

Relaxation::Leg Relaxation::best_leg(const PathCosts::Row& path, SiteSet unserved, Tally allowed) const {
    if (unserved == 0) return {.cost_to_go = path.cost(kDepotSite, allowed), .site = kDepotSite, .used = allowed};
    Leg best{.site = lowest_site(unserved)};
    for_each_site(unserved, [&](int next) {
        for_each_tally(path.useful_tallies(next) & counted_.within(allowed), [&](Tally used) {
            const double cost = path.cost(next, used) + cost_from_site(unserved ^ bit_of(next), next, allowed - used);
            if (cost < best.cost_to_go) best = {.cost_to_go = cost, .site = next, .used = used};
        });
    });
    return best;
}

double Relaxation::cost_after_crossing(SiteSet unserved, int crossing, Tally allowed) const {
    if (unserved == 0 && !dissection_.sites.closed) return kInfinity;  // an open tour has ended at its last site
    // A path from a crossing is a path through the opposite crossing, driven backward. That includes the crossing
    // itself, for which the caller has already paid.
    const int side = dissection_.side_crossed_by(crossing);
    const PathCosts::Row path = paths_->through(opposite(crossing), level_of(unserved));
    return best_leg(path, unserved, allowed + counted_.unit(side)).cost_to_go - multipliers_[side];
}

// For each side, how often the relaxation's own tour crosses it, less r.
std::vector<double> Relaxation::subgradient() const {
    std::vector<double> excess(multipliers_.size(), -dissection_.options.max_crossings);
    SiteSet unserved = all_sites();
    Tally allowed = counted_.full();
    int site = kDepotSite;
    while (unserved != 0 || (site != kDepotSite && dissection_.sites.closed)) {
        const Leg leg = best_leg(paths_->to_site(site, level_of(unserved)), unserved, allowed);
        ShortestPathTree(graph(), site, mass(unserved), control_).count_crossings_to(leg.site, leg.used, excess);
        site = leg.site;
        unserved ^= bit_of(site);
        allowed -= leg.used;
    }
    return excess;
}

// Takes Polyak's step along a deflected subgradient, or returns false if the ascent has converged. A detour around a
// side is about as long as the side, so each multiplier moves in proportion to its side's length.
bool Relaxation::take_step() {
    const std::vector<double> excess = subgradient();
    double norm = 0;
    for (int side = 0; side < count(multipliers_); ++side) {
        const double projected = multipliers_[side] > 0 ? excess[side] : std::max(0.0, excess[side]);
        direction_[side] = projected + tuning::kDeflection * direction_[side];
        if (multipliers_[side] == 0) direction_[side] = std::max(0.0, direction_[side]);
        norm += dissection_.side_length(side) * direction_[side] * direction_[side];
    }
    if (norm == 0 || best_bound_ <= 0 || target_gap_ < tuning::kMinTargetGap) return false;
    const double step_size = (best_bound_ * (1 + target_gap_) - bound()) / norm;
    for (int side = 0; side < count(multipliers_); ++side) {
        const double change = step_size * dissection_.side_length(side) * direction_[side];
        multipliers_[side] = std::max(0.0, multipliers_[side] + change);
    }
    solve();
    return true;
}

double Relaxation::work_per_solve() const {
    const double work_per_crossing = tuning::kOperationsPerCrossing * dissection_.options.portals_per_side;
    const double path_work = tuning::kMassLevels * dissection_.crossing_count() * work_per_crossing;
    double splits = 0;  // of a tally between the first leg and the rest
    for (Tally tally = 0; tally <= counted_.full(); ++tally) splits += std::popcount(counted_.within(tally));
    const double subset_work = splits * static_cast<double>(masses_.size() * site_count_) / 2;
    return static_cast<double>(site_count_) * (subset_work + counted_.tally_count() * path_work);
}

void Relaxation::ascend(double work) {
    const double work_per_step = work_per_solve();
    const double max_bound = tuning::kMaxBoundGrowth * bound();  // without a light tour, it could rise for ever
    std::vector<double> best_multipliers = multipliers_;
    // The count of solves includes this step's, and one more to restore the best multipliers.
    for (int solves = 2; solves * work_per_step < work && best_bound_ <= max_bound; ++solves) {
        if (!take_step()) break;
        if (bound() > best_bound_ * (1 + tuning::kMinTargetGap * target_gap_)) {
            best_bound_ = bound();
            best_multipliers = multipliers_;
            steps_without_gain_ = 0;
        } else if (++steps_without_gain_ % tuning::kStepsBeforeHalving == 0) {
            target_gap_ /= 2;
        }
    }
    if (best_multipliers == multipliers_) return;
    multipliers_ = std::move(best_multipliers);
    solve();
}

bool Relaxation::count_another_side(double work) {
    const double base = dissection_.options.max_crossings + 1;
    const bool is_affordable = work_per_solve() * base * (base + 1) / 2 <= work;
    if (!counted_.has_room() || !is_affordable || 2 * base * bytes() > dissection_.options.memory_limit) return false;
    const std::vector<double> excess = subgradient();
    int chosen = -1;
    std::tuple best(0.0, 0.0);
    for (int side = 0; side < dissection_.side_count(); ++side) {
        const std::tuple priority(multipliers_[side], excess[side] * dissection_.side_length(side));
        if (priority > best) std::tie(best, chosen) = std::pair(priority, side);
    }
    if (chosen < 0) return false;
    counted_.add(chosen);
    multipliers_[chosen] = direction_[chosen] = 0;
    solve();
    best_bound_ = bound();
    return true;
}

}  // namespace emvrp::ptas
