// A Lagrangian lower bound on the rest of a light tour, from any place and for any set of unserved sites. It is ours,
// and not in the paper. The best-first search and the complete table both prune with it.
//
// The limit of r crossings on each side is dualised: a crossing pays the side's multiplier, and r times the sum of the
// multipliers is subtracted. The tour must still use the portals. What remains is solved by shortest paths between the
// sites and by the dynamic program over subsets of Bellman (1962) and of Held and Karp (1962), so it is exponential in
// the sites. The bound is valid for any multipliers that are not negative, provided that no demand is negative.
//
// Multipliers alone can leave the bound a few percent short. A few sides can therefore be counted instead, which keeps
// their limit exactly and multiplies the size of the dynamic program by r + 1 for each.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "ptas/light/shortest_paths.hpp"
#include "ptas/tuning.hpp"

namespace emvrp::ptas {

using SiteSet = std::uint32_t;  // site s is bit s - 1, and the depot has no bit

inline constexpr int kMaxSubsetSites = 31;

inline SiteSet bit_of(int site) { return site == kDepotSite ? 0 : SiteSet{1} << static_cast<unsigned>(site - 1); }
inline int lowest_site(SiteSet sites) { return std::countr_zero(sites) + 1; }
inline SiteSet without_lowest(SiteSet sites) { return sites & (sites - 1); }

template <class Visit>
void for_each_site(SiteSet sites, Visit visit) {
    for (; sites != 0; sites = without_lowest(sites)) visit(lowest_site(sites));
}

class Relaxation {
public:
    // The multipliers start at zero, where the bound is exact for unlimited r. Throws LimitError and ShiftStopped.
    Relaxation(const Dissection& dissection, Control& control);

    [[nodiscard]] static double bytes(const Dissection& dissection);  // while no side is counted
    [[nodiscard]] double bytes() const { return counted_.tally_count() * bytes(dissection_); }

    // Raises the bound by subgradient ascent, for about `work` operations, and keeps the best multipliers.
    void ascend(double work);
    // Counts the side with the largest multiplier, or else one that the relaxation's own tour crosses too often.
    // Returns false if there is none, or if that would take more than `work` operations or half of the memory.
    bool count_another_side(double work);

    [[nodiscard]] double bound() const {
        return cost_from_site(all_sites(), kDepotSite, counted_.full()) - dual_constant();
    }
    [[nodiscard]] const CountedSides& counted() const { return counted_; }
    [[nodiscard]] double multiplier(int side) const { return multipliers_[side]; }
    [[nodiscard]] double dual_constant() const { return dissection_.options.max_crossings * sum_of(multipliers_); }

    [[nodiscard]] SiteSet all_sites() const { return static_cast<SiteSet>(masses_.size() - 1); }
    [[nodiscard]] double mass(SiteSet unserved) const { return masses_[unserved]; }
    [[nodiscard]] const PathCosts& paths() const { return *paths_; }
    [[nodiscard]] PathCosts::MassLevel level_of(SiteSet unserved) const { return paths_->level_of(mass(unserved)); }

    // The cost of finishing the tour, with the crossings that are still `allowed` on the counted sides. It includes the
    // multipliers still to be paid, and not the dual constant.
    [[nodiscard]] double cost_from_site(SiteSet unserved, int site, Tally allowed) const {
        return cost_to_go_[offset_of(unserved, allowed) + site];
    }
    [[nodiscard]] double cost_after_crossing(SiteSet unserved, int crossing, Tally allowed) const;

private:
    // The first leg of the cheapest way to finish the tour.
    struct Leg {
        double cost_to_go = kInfinity;
        int site = kDepotSite;
        Tally used = 0;
    };

    [[nodiscard]] PortalGraph graph() const {
        return {.dissection = dissection_, .counted = counted_, .multipliers = multipliers_};
    }
    [[nodiscard]] std::size_t offset_of(SiteSet unserved, Tally allowed) const {
        return (std::size_t{unserved} * counted_.tally_count() + allowed) * site_count_;
    }
    void solve();
    [[nodiscard]] double work_per_solve() const;
    [[nodiscard]] Leg best_leg(const PathCosts::Row& path, SiteSet unserved, Tally allowed) const;
    [[nodiscard]] std::vector<double> subgradient() const;
    bool take_step();

    const Dissection& dissection_;
    Control& control_;
    std::size_t site_count_;
    std::vector<double> masses_;  // for each set of unserved sites, with the vehicle
    CountedSides counted_;
    std::vector<double> multipliers_;  // which are 0 on the counted sides
    std::optional<PathCosts> paths_;
    std::vector<double> cost_to_go_;  // set x tally x site

    std::vector<double> direction_;
    double target_gap_ = tuning::kFirstTargetGap;
    double best_bound_ = 0;
    int steps_without_gain_ = 0;
};

}  // namespace emvrp::ptas
