#include "ptas/beam/beam_search.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "model/held_karp.hpp"
#include "ptas/beam/beam_join.hpp"

namespace emvrp::ptas {
namespace {

// Large cells are few and decide the most, so they get the full width, and small ones a part of it.
int width_of(const Quadtree& tree, int cell, int max_width) {
    const double share = std::sqrt(static_cast<double>(tree.cells[cell].site_count()) / count(tree.site_order));
    return std::min(max_width, std::max(tuning::kMinBeamWidth, static_cast<int>(std::ceil(max_width * share))));
}

// The only entry of the site's leaf.
std::vector<Portion> leaf_portions(const Sites& sites, int site, int last_site) {
    const double demand = sites.demands[site];
    if (sites.size() == 1) return {{.first = kTourStart, .last = kTourEnd, .demand = demand}};
    if (site == kDepotSite) {
        const Portion departure{.first = kTourStart, .last = kDepotSite, .demand = demand};
        if (last_site != kDepotSite) return {departure};
        return {departure, {.first = kDepotSite, .last = kTourEnd}};
    }
    if (site != last_site) return {single_stop(site, demand)};
    const double return_leg = sites.closed ? sites.distance(site, kDepotSite) : 0;
    return {{.first = site, .last = kTourEnd, .length = return_leg, .demand = demand}};
}

}  // namespace

TourEstimate::TourEstimate(const Sites& sites, int iterations, Control& control) : length_shares(sites.size(), 0) {
    const int size = sites.size();
    std::vector<Point> locations(size);
    for (int site = 0; site < size; ++site) locations[site] = sites.location(site);
    const std::vector<double> no_load(size, 0);
    const Instance tsp({.distances = Distances(locations, Metric::euclidean),
                        .stops = size - 1,
                        .deliveries = no_load,
                        .pickups = no_load,
                        .types = {VehicleType()}});
    const HeldKarp relaxation = held_karp(tsp, iterations, control);
    penalties = relaxation.penalties;
    for (const Edge& edge : relaxation.tree) {
        length_shares[edge.a] += edge.length / 2;
        length_shares[edge.b] += edge.length / 2;
        length += edge.length;
    }
    if (size < 4 || relaxation.tree.empty()) return;
    // The relaxation gives the depot no penalty. We choose the one that makes its second cheapest leg an average leg.
    std::vector<double> legs;
    for (int site = 1; site < size; ++site) legs.push_back(sites.distance(kDepotSite, site) + penalties[site]);
    std::ranges::nth_element(legs, legs.begin() + 1);
    penalties[kDepotSite] = length / size - legs[1];
}

ShiftResult beam_search(const Sites& sites, const TourEstimate& estimate, const BeamPass& pass,
                        const BeamOptions& options, Control& control) {
    const Quadtree tree(sites, pass.shift, EmptyCells::compress);
    const ExitCosts exits(sites, estimate, tree);
    const Guide guide(sites, pass);
    const BeamContext context{sites, estimate, options, tree, exits, guide};
    std::vector<Beam> beams(tree.cells.size());
    std::vector<char> has_guide_entries(tree.cells.size(), guide.empty() ? 0 : 1);
    std::vector<std::unique_ptr<BeamJoin>> joins(control.threads());

    const auto is_abandoned = [&] { return !options.needs_tour && control.cancelled(); };
    fill_bottom_up(tree, control, [&](int cell, int worker) {
        if (is_abandoned()) return;
        if (!joins[worker]) joins[worker] = std::make_unique<BeamJoin>(context, beams, has_guide_entries);
        if (tree.cells[cell].is_leaf()) {
            joins[worker]->fill_leaf(cell, leaf_portions(sites, tree.site_in(cell), pass.last_site));
        } else {
            joins[worker]->join(cell, control.stopped() ? 1 : width_of(tree, cell, options.width), control);
        }
    });
    if (is_abandoned()) return {};

    ShiftResult result{.finished = true, .cost = beams.back().portions(0)[0].driven(sites.vehicle_weight)};
    for (const Beam& beam : beams) result.table_sizes.push_back(beam.size());
    const auto back_pointer = [&](int cell, int entry) { return beams[cell].back_pointer(entry); };
    result.trace = trace_back(tree, back_pointer, [&](int cell, int entry, Trace& trace) {
        if (tree.cells[cell].is_leaf()) {
            const int site = tree.site_in(cell);
            const std::size_t portions = leaf_portions(sites, site, pass.last_site).size();
            trace.portions.insert(trace.portions.end(), portions, {.site = site});
        } else {
            std::ranges::copy(beams[cell].steps(entry), std::back_inserter(trace.steps));
        }
    });
    return result;
}

}  // namespace emvrp::ptas
