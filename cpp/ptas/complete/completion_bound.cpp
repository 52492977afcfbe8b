#include "ptas/complete/completion_bound.hpp"

#include "support/rng.hpp"

namespace emvrp::ptas {

CompletionBound::CompletionBound(const Dissection& dissection, const Relaxation& relaxation, int cell, double cutoff)
    : dissection_(dissection),
      relaxation_(relaxation),
      counted_(relaxation.counted()),
      cell_(cell),
      is_leaf_(dissection.tree.cells[cell].is_leaf()),
      outside_sites_(relaxation.all_sites()),
      max_cost_(cutoff + relaxation.dual_constant()),
      max_cost_at_end_(max_cost_),
      memos_(tuning::kMaxCompletionSteps) {
    const std::vector<Cell>& cells = dissection.tree.cells;
    for (int position = cells[cell].begin; position < cells[cell].end; ++position) {
        const int site = dissection.tree.site_order[position];
        outside_sites_ ^= bit_of(site);
        if (site == kDepotSite) has_depot_ = true;
    }
    int subtree_begin = cell;
    while (!cells[subtree_begin].is_leaf()) subtree_begin = cells[subtree_begin].left;
    for (int side = 0; side < dissection.side_count(); ++side) {
        const int divided = dissection.cell_divided_by(side);
        const bool is_inside = divided >= subtree_begin && divided <= cell;
        if (is_inside) max_cost_at_end_ -= dissection.options.max_crossings * relaxation.multiplier(side);
    }
}

bool CompletionBound::search(const EntryView& entry, int next_portal, double max_final_cost) {
    entry_ = entry;
    next_portal_ = next_portal;
    max_final_cost_ = max_final_cost;
    steps_ = 0;
    ++search_count_;
    if (entry.configuration.empty() && next_portal == kNoPortal) return true;
    const PartialTour start{.unserved = relaxation_.all_sites(), .allowed = counted_.full()};
    return has_depot_ ? drive_portion(start) : continue_from_site(start, kDepotSite);
}

bool CompletionBound::cross(PartialTour& tour, int crossing) const {
    const int side = dissection_.side_crossed_by(crossing);
    if (!counted_.fits(counted_.unit(side), tour.allowed)) return false;
    tour.allowed -= counted_.unit(side);
    tour.cost += relaxation_.multiplier(side);
    return true;
}

bool CompletionBound::drive_portion(PartialTour tour) {
    const int portion_count = count(entry_.configuration);
    if (tour.portion == portion_count) return bound_after(tour, entrance_of(tour.portion)) <= max_cost_;
    const PortionTotals& totals = entry_.totals[tour.portion];
    const int last = entry_.configuration[tour.portion++].last;
    tour.unserved ^= totals.sites;
    tour.cost += totals.cost + relaxation_.mass(tour.unserved) * totals.length;
    if (last == kTourEnd) return tour.unserved == 0 && tour.cost <= max_cost_at_end_;

    const int exit = dissection_.crossing_out_of(cell_, last);
    PartialTour outside = tour;
    if (!cross(outside, exit)) return false;
    const double bound = bound_after(outside, exit);
    if (tour.portion == portion_count && next_portal_ == kNoPortal) return bound <= max_final_cost_;
    if (bound > max_cost_) return false;
    // The tour may come back without serving a site. For a leaf, that is never better than staying inside.
    if (!is_leaf_ && come_straight_back(outside, exit)) return true;
    // The paths through the exit pay for that crossing themselves.
    return visit_outside_site(tour, relaxation_.paths().through(opposite(exit), relaxation_.level_of(tour.unserved)));
}

bool CompletionBound::come_straight_back(PartialTour tour, int exit) {
    const int entrance = entrance_of(tour.portion);
    const double length = straight_line(dissection_.crossing_location(exit), dissection_.crossing_location(entrance));
    tour.cost += relaxation_.mass(tour.unserved) * length;
    return cross(tour, entrance) && drive_portion(tour);
}

bool CompletionBound::continue_from_site(const PartialTour& tour, int site) {
    if (++steps_ > tuning::kMaxCompletionSteps) return true;
    const int position = (tour.portion * kMaxSubsetSites + site) * CountedSides::kMaxTallies + tour.allowed;
    const std::uint64_t state = std::uint64_t{tour.unserved} << 32U | static_cast<std::uint32_t>(position);
    Memo& memo = memos_[mix(state) % tuning::kMaxCompletionSteps];
    if (memo.search == search_count_ && memo.state == state && memo.cost <= tour.cost) return false;
    memo = {.search = search_count_, .state = state, .cost = tour.cost};

    const PathCosts& paths = relaxation_.paths();
    const PathCosts::MassLevel level = relaxation_.level_of(tour.unserved);
    const PathCosts::Row to_entrance = paths.through(entrance_of(tour.portion), level);
    const auto enter = [&](Tally used) { return drive_portion(tour.after(to_entrance.cost(site, used), used)); };
    return any_tally(to_entrance.useful_tallies(site) & counted_.within(tour.allowed), enter) ||
           visit_outside_site(tour, paths.to_site(site, level));
}

bool CompletionBound::visit_outside_site(const PartialTour& tour, const PathCosts::Row& path) {
    for (SiteSet sites = tour.unserved & outside_sites_; sites != 0; sites = without_lowest(sites)) {
        const int site = lowest_site(sites);
        const auto visit = [&](Tally used) {
            PartialTour next = tour.after(path.cost(site, used), used);
            next.unserved ^= bit_of(site);
            const double bound = next.cost + relaxation_.cost_from_site(next.unserved, site, next.allowed);
            return bound <= max_cost_ && continue_from_site(next, site);
        };
        if (any_tally(path.useful_tallies(site) & counted_.within(tour.allowed), visit)) return true;
    }
    return false;
}

}  // namespace emvrp::ptas
