#include "ptas/budgeted/budgeted.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "model/held_karp.hpp"
#include "ptas/budgeted/beam_join.hpp"

namespace emvrp::ptas {
namespace {

// Large cells are few and decide the most, so they get the whole table and small ones a part of it.
int width_of(const Quadtree& tree, int cell, int table_size) {
    const double share = std::sqrt(static_cast<double>(tree.cells[cell].sites()) / count(tree.order));
    return std::min(table_size, std::max(tuning::kNarrowest, static_cast<int>(std::ceil(table_size * share))));
}

}  // namespace

Outlook::Outlook(const Sites& sites, int iterations, Control& control) {
    const int size = count(sites.points);
    std::vector<Point> places;
    places.reserve(size);
    for (int site = 0; site < size; ++site) places.push_back(sites.place(site));
    const std::vector<double> nothing(size, 0);
    const HeldKarp relaxation =
        held_karp(Instance({Distances(places, Metric::euclidean), size - 1, nothing, nothing, {VehicleType()}}),
                  iterations, control);
    prices = relaxation.prices;
    shares = nothing;
    for (const Edge& edge : relaxation.tree) {
        shares[edge.a] += edge.length / 2;
        shares[edge.b] += edge.length / 2;
        total_share += edge.length;
    }
    // The depot has no price of its own. With this one, its second cheapest leg is an ordinary leg.
    std::vector<double> legs;
    for (int site = 1; site < size; ++site) legs.push_back(straight_line(places[0], places[site]) + prices[site]);
    if (size < 4 || relaxation.tree.empty()) return;
    std::ranges::nth_element(legs, legs.begin() + 1);
    prices[0] = total_share / size - legs[1];
}

Filling fill_budgeted(const Sites& sites, const Outlook& outlook, const Attempt& attempt,
                      const BudgetedOptions& options, Control& control) {
    const Quadtree tree(sites, attempt.shift, false);
    const Surroundings surroundings(sites, outlook, tree);
    const Guide guide(sites, attempt);
    std::vector<char> pinned(tree.cells.size(), guide.empty() ? 0 : 1);
    std::vector<Table> tables(tree.cells.size());
    const Scene scene{sites, outlook, options, tree, surroundings, guide};
    std::vector<std::unique_ptr<BeamJoin>> joins(control.threads());

    const auto leaf_portions = [&](int cell) {
        const int site = tree.order[tree.cells[cell].begin];
        const double demand = sites.demands[site];
        const double home = sites.closed ? straight_line(sites.place(site), sites.place(0)) : 0;
        std::vector<Portion> portions{{site == 0 ? kTourStart : site, site, 0, demand, 0}};
        if (site == 0 && attempt.last_site == 0) portions.push_back({0, kTourEnd, 0, 0, 0});
        if (site != 0 && attempt.last_site == site) portions[0] = {site, kTourEnd, home, demand, 0};
        if (tree.cells.size() == 1) portions = {{kTourStart, kTourEnd, 0, demand, 0}};
        return portions;
    };
    bottom_up(tree, control, [&](int cell, int worker) {
        if (!joins[worker]) joins[worker] = std::make_unique<BeamJoin>(scene, tables, pinned);
        if (tree.cells[cell].is_leaf()) {
            joins[worker]->start(cell, leaf_portions(cell));
        } else {
            joins[worker]->join(cell, control.stopped() ? 1 : width_of(tree, cell, options.table_size), control);
        }
    });
    Filling filling;
    filling.finished = true;
    for (const Table& table : tables) filling.table_sizes.push_back(table.size());
    filling.trace = trace_back(
        tree, 0, [&](int cell, int entry) { return tables[cell].back_pointer(entry); },
        [&](int cell, int entry, Trace& trace) {
            if (tree.cells[cell].is_leaf()) {
                const LeafPortion portion{-1, tree.order[tree.cells[cell].begin], -1};
                trace.portions.insert(trace.portions.end(), leaf_portions(cell).size(), portion);
            } else {
                std::ranges::copy(tables[cell].recipe(entry), std::back_inserter(trace.steps));
            }
        });
    filling.cost = tables.back().portions(0)[0].driven(sites.vehicle_weight);
    return filling;
}

}  // namespace emvrp::ptas
