#include "ptas/beam/endpoints.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "support/rng.hpp"

namespace emvrp::ptas {
namespace {

// A number for the portal that is nearest to the point, on the nearest of the cell's four sides.
std::uint64_t nearest_portal(const Cell& cell, const GridPoint& point, int portals_per_side) {
    const std::int64_t x = point[0] - cell.low[0];
    const std::int64_t y = point[1] - cell.low[1];
    const std::array distance_to_side{x, y, cell.extent[0] - 1 - x, cell.extent[1] - 1 - y};
    const auto side = std::ranges::min_element(distance_to_side) - distance_to_side.begin();
    const bool is_vertical = side % 2 == 0;
    const double along = static_cast<double>(is_vertical ? y : x) / static_cast<double>(cell.extent[0]);
    return 4 * static_cast<std::uint64_t>(along * portals_per_side) + side;
}

}  // namespace

void Endpoints::collect(int cell, const Beam& left, const Beam& right, int width) {
    for (const Endpoint& endpoint : endpoints_) first_of_site_[endpoint.site] = -1;
    endpoints_.clear();
    mean_leg_ = context_.exits.length_share(cell) / context_.tree.cells[cell].site_count();
    add_entries(left, width, cell);
    left_count_ = size();
    add_entries(right, width, cell);
}

void Endpoints::add_entries(const Beam& beam, int width, int cell) {
    for (int entry = 0; entry < std::min(beam.size(), width); ++entry) {
        for (const Portion& portion : beam.portions(entry)) {
            for (const int site : {portion.first, portion.last}) {
                if (site >= 0 && first_of_site_[site] < 0) add_site(site, cell);
            }
        }
    }
}

void Endpoints::add_site(int site, int cell) {
    const Guide& guide = context_.guide;
    const ExitCosts& exits = context_.exits;

    // Whether each of the site's two legs in the guide leaves the cell, and the site's share of it. The first endpoint
    // stands for a leg that leaves, or else for the longer.
    std::array<std::pair<bool, double>, 2> guide_legs{};
    if (!guide.empty()) {
        const auto leg_to = [&](int other) -> std::pair<bool, double> {
            if (other == kNoSite) return {false, 0};
            return {!exits.is_inside(other, cell), exits.leg_share(site, other, context_.sites.distance(site, other))};
        };
        guide_legs = {leg_to(guide.previous(site)), leg_to(guide.next(site))};
        if (guide_legs[0] < guide_legs[1]) std::swap(guide_legs[0], guide_legs[1]);
    }

    const std::array<double, 2> cheapest_exits = exits.cheapest_exits(site, cell);
    const std::uint64_t portal =
        nearest_portal(context_.tree.cells[cell], context_.sites.points[site], context_.options.portals_per_side);
    first_of_site_[site] = size();
    for (const int which : {0, 1}) {
        double exit_cost = cheapest_exits[site == kDepotSite ? 0 : which];
        if (!guide.empty()) {
            const auto [leaves_cell, leg_share] = guide_legs[which];
            // A long leg of the guide must not look dearer than leaving its two endpoints open.
            if (!leaves_cell) exit_cost = std::max(exit_cost, leg_share);
            exit_cost += mean_leg_ * (leaves_cell ? -tuning::kGuideBonus : tuning::kGuideBonus);
        }
        exit_cost += mean_leg_ * tuning::kExitPenalty;
        // The root has no outside, so an exit from it must cost more than any leg.
        if (cell == context_.tree.root()) exit_cost = 4 * static_cast<double>(context_.sites.span);
        endpoints_.push_back({.site = site,
                              .location = context_.sites.location(site),
                              .exit_cost = exit_cost,
                              .portal_hash = mix(portal + 1)});
    }
}

void Endpoints::raise_exit_costs(double length) {
    for (Endpoint& endpoint : endpoints_) endpoint.exit_cost += length;
}

// A link is a candidate if it is shorter than the two exits that it saves. Two endpoints of one child may be linked
// too, since the partner for which one was kept open may be missing from the other child's entry.
void Endpoints::list_links() {
    links_.clear();
    for (int from = 0; from < size(); from += 2) {
        const int begin = count(links_);
        for (int to = 0; to < size(); to += 2) {
            const double length = distance(from, to);
            const bool joins_children = (from < left_count_) != (to < left_count_);
            const double slack = joins_children ? context_.effort.link_slack * mean_leg_ : 0;
            const double exit_at_to = endpoints_[to + 1].exit_cost;
            if (to != from && length < endpoints_[from + 1].exit_cost + exit_at_to + slack) {
                links_.push_back({.to = to, .length = length, .reduced_length = length - exit_at_to});
            }
        }
        std::sort(links_.begin() + begin, links_.end(), [](const Link& a, const Link& b) {
            return std::tie(a.reduced_length, a.to) < std::tie(b.reduced_length, b.to);
        });
        links_.resize(std::min(count(links_), begin + tuning::kMaxLinksPerEndpoint));
        endpoints_[from].links_begin = endpoints_[from + 1].links_begin = begin;
        endpoints_[from].links_end = endpoints_[from + 1].links_end = count(links_);
    }
}

}  // namespace emvrp::ptas
