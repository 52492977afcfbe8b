// Shortest paths through the portals, for the Lagrangian relaxation. A path costs mass x length, plus the side's
// multiplier for each crossing. It may cross the counted sides as often as a tally allows, and other sides at will.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ptas/light/counted_sides.hpp"
#include "support/control.hpp"

namespace emvrp::ptas {

// The graph in which the paths run. Its nodes are the crossings, and its arcs run straight through leaves.
struct PortalGraph {
    const Dissection& dissection;
    const CountedSides& counted;
    std::span<const double> multipliers;
};

// Dijkstra's algorithm from one site, at one mass, with a label for each crossing and each tally.
class ShortestPathTree {
public:
    ShortestPathTree(const PortalGraph& graph, int source, double mass, Control& control);

    // Each is about the cheapest path within the tally. One through a crossing pays for that crossing too.
    [[nodiscard]] double cost_through(int crossing, Tally limit) const { return cost_[best_label(crossing, limit)]; }
    [[nodiscard]] double cost_to(int site, Tally limit) const {
        return site == source_ ? 0 : arrival_at(site, limit).cost;
    }
    void count_crossings_to(int site, Tally limit, std::vector<double>& crossings_by_side) const;

private:
    struct Arrival {
        double cost;
        int last_label;
    };

    [[nodiscard]] int label_of(int crossing, Tally tally) const { return tally * crossing_count_ + crossing; }
    [[nodiscard]] int best_label(int crossing, Tally limit) const;
    [[nodiscard]] Arrival arrival_at(int site, Tally limit) const;

    const Dissection& dissection_;
    const CountedSides& counted_;
    int crossing_count_;
    int source_;
    double mass_;
    std::vector<double> cost_;
    std::vector<int> predecessor_;
};

// Lower bounds on the cost from every site to every site or crossing, at any mass. They interpolate between a few
// levels of mass. A least cost is a minimum of linear functions of the mass, and so is concave, which puts the
// interpolation below it. Without multipliers the cost is linear, and the interpolation is exact.
class PathCosts {
public:
    struct MassLevel {
        int below = 0;        // the level at or below the mass
        double fraction = 0;  // of the way from there to the next level
    };

    // The paths to one target at one mass. A path costs the same in both directions, so it may also start there.
    struct Row {
        const double* lower;
        const TallySet* useful;
        int site_count;
        int tally_stride;
        double fraction;

        // The tallies that allow a cheaper path from the site than any lower tally does.
        [[nodiscard]] TallySet useful_tallies(int site) const { return useful[site]; }
        [[nodiscard]] double cost(int site, Tally limit) const {
            const double* below = lower + static_cast<std::ptrdiff_t>(limit) * tally_stride + site;
            return *below + fraction * (below[site_count] - *below);
        }
    };

    PathCosts(const PortalGraph& graph, Control& control);

    [[nodiscard]] static double bytes(const Dissection& dissection);  // for each tally

    [[nodiscard]] MassLevel level_of(double mass) const {
        const double position = std::clamp((mass - min_mass_) * levels_per_mass_, 0.0, level_count_ - 1.0);
        const int below = std::min(static_cast<int>(position), level_count_ - 2);
        return {.below = below, .fraction = position - below};
    }
    [[nodiscard]] Row to_site(int site, MassLevel mass) const { return row(site, mass); }
    [[nodiscard]] Row through(int crossing, MassLevel mass) const { return row(site_count_ + crossing, mass); }

private:
    void store(const ShortestPathTree& paths, int source, int level, double factor);
    void find_useful_tallies(const CountedSides& counted);

    [[nodiscard]] std::size_t offset_of(int target, Tally tally, int level) const {
        return ((static_cast<std::size_t>(target) * tally_count_ + tally) * level_count_ + level) * site_count_;
    }
    [[nodiscard]] Row row(int target, MassLevel mass) const {
        return {.lower = costs_.data() + offset_of(target, 0, mass.below),
                .useful = useful_.data() + static_cast<std::size_t>(target) * site_count_,
                .site_count = site_count_,
                .tally_stride = level_count_ * site_count_,
                .fraction = mass.fraction};
    }

    int site_count_;
    int target_count_;  // the sites, and then the crossings
    int tally_count_;
    int level_count_;
    double min_mass_;
    double levels_per_mass_;
    std::vector<double> costs_;     // target x tally x level x site
    std::vector<TallySet> useful_;  // target x site
};

}  // namespace emvrp::ptas
