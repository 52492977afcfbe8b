// The completion bound of the complete table, which is ours and not in the paper. It asks whether the sites outside a
// cell could complete an entry to a tour within the cutoff.
//
// A depth-first search drives the entry's portions in their order, and tries the outside sites in the gaps between them
// at the costs of the Lagrangian relaxation. Those never exceed the costs of a light tour, and a search that runs out
// of steps admits the entry. So no entry of a light tour within the cutoff is ever refused.
#pragma once

#include <vector>

#include "ptas/complete/entries.hpp"

namespace emvrp::ptas {

class CompletionBound {
public:
    CompletionBound(const Dissection& dissection, const Relaxation& relaxation, int cell, double cutoff);

    [[nodiscard]] bool admits(const EntryView& entry) { return search(entry, kNoPortal, max_cost_at_end_); }
    // For the first portions of a leaf's entry, whatever others follow.
    [[nodiscard]] bool admits_prefix(const EntryView& prefix) { return search(prefix, kNoPortal, max_cost_); }
    // The same, if the next portion comes in at the portal.
    [[nodiscard]] bool admits_entrance(const EntryView& prefix, int portal) {
        return search(prefix, portal, max_cost_);
    }

private:
    static constexpr int kNoPortal = -1;

    struct PartialTour {
        int portion = 0;  // the next one of the entry
        SiteSet unserved = 0;
        Tally allowed = 0;  // the crossings that are left on the counted sides
        double cost = 0;

        [[nodiscard]] PartialTour after(double path_cost, Tally used) const {
            return {.portion = portion, .unserved = unserved, .allowed = allowed - used, .cost = cost + path_cost};
        }
    };

    // The least cost at which the search has reached a state.
    struct Memo {
        std::uint64_t search = 0;
        std::uint64_t state = 0;
        double cost = 0;
    };

    bool search(const EntryView& entry, int next_portal, double max_final_cost);

    // Each of these continues a partial tour, and returns whether it may end within the cutoff.
    bool drive_portion(PartialTour tour);
    bool come_straight_back(PartialTour tour, int exit);
    bool continue_from_site(const PartialTour& tour, int site);
    bool visit_outside_site(const PartialTour& tour, const PathCosts::Row& path);

    // Charges the tour for the crossing, or returns false if that side allows no more.
    bool cross(PartialTour& tour, int crossing) const;
    [[nodiscard]] double bound_after(const PartialTour& tour, int crossing) const {
        return tour.cost + relaxation_.cost_after_crossing(tour.unserved, crossing, tour.allowed);
    }
    [[nodiscard]] int entrance_of(int portion) const {
        const bool is_next = portion == count(entry_.configuration);
        return dissection_.crossing_into(cell_, is_next ? next_portal_ : entry_.configuration[portion].first);
    }

    const Dissection& dissection_;
    const Relaxation& relaxation_;
    const CountedSides& counted_;
    int cell_;
    bool is_leaf_;
    bool has_depot_ = false;
    SiteSet outside_sites_;
    // The search's costs include multipliers, so the cutoff is raised by the dual constant. The portions themselves pay
    // no multipliers, so the sides inside the cell drop out of that constant once the last portion has been driven.
    double max_cost_;
    double max_cost_at_end_;

    EntryView entry_;
    int next_portal_ = kNoPortal;  // at which the tour must come in again after the entry's portions
    double max_final_cost_ = 0;
    int steps_ = 0;
    std::uint64_t search_count_ = 0;
    std::vector<Memo> memos_;  // a direct-mapped cache
};

}  // namespace emvrp::ptas
