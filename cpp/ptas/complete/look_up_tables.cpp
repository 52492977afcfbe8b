#include "ptas/complete/look_up_tables.hpp"

#include "ptas/complete/concatenations.hpp"
#include "ptas/complete/join.hpp"
#include "ptas/complete/leaf_guesses.hpp"

namespace emvrp::ptas {

LookUpTables::LookUpTables(TablePass& pass)
    : pass_(pass), tree_(pass.dissection.tree), tables_(tree_.cells.size()), concatenations_(tree_.cells.size()) {
    fill_bottom_up(tree_, pass.control, [&](int cell, int) { fill(cell); });
}

ShiftResult LookUpTables::cheapest_tour() const {
    ShiftResult result{.finished = true};
    for (const CellTable& table : tables_) result.table_sizes.push_back(table.size());
    const CellTable& root = tables_.back();
    if (root.size() == 0) return result;
    result.cost = root.cost(0);  // the root has one configuration, in which the cheapest entry dominates all others
    result.portal_locations = pass_.dissection.portal_locations();

    // Only the leaves have kept their configurations, so those of the joins are made again on the way up.
    std::vector<std::vector<PortionEnds>> configurations(tables_.size());
    const auto back_pointer = [&](int cell, int entry) { return tables_[cell].origin(entry).children; };
    result.trace = trace_back(tree_, back_pointer, [&](int index, int entry, Trace& trace) {
        const Cell& cell = tree_.cells[index];
        if (cell.is_leaf()) {
            configurations[index] = trace_leaf(index, entry, trace);
            return;
        }
        std::vector<PortionEnds> parts = configurations[cell.left];
        parts.insert(parts.end(), configurations[cell.right].begin(), configurations[cell.right].end());
        configurations[index] = trace_join(index, entry, parts, trace);
    });
    return result;
}

void LookUpTables::fill(int index) {
    const Cell& cell = tree_.cells[index];
    CellFiller filler(pass_, index);
    if (cell.is_leaf()) {
        guess_leaf_entries(filler);
        tables_[index] = filler.finish();
        return;
    }
    concatenations_[index] = join_children(tables_[cell.left], tables_[cell.right], filler);
    tables_[index] = filler.finish();
    for (const int child : {cell.left, cell.right}) {
        if (tree_.cells[child].is_leaf()) continue;
        const double bytes_before = tables_[child].bytes();
        tables_[child].keep_only_origins();
        pass_.bytes -= static_cast<std::int64_t>(bytes_before - tables_[child].bytes());
    }
}

std::vector<PortionEnds> LookUpTables::trace_leaf(int leaf, int entry, Trace& trace) const {
    const CellTable& table = tables_[leaf];
    const Configuration configuration = table.configuration(table.key_of(entry));
    for (int portion = 0; portion < count(configuration); ++portion) {
        const auto [first, last] = configuration[portion];
        const bool visits_site = portion == table.origin(entry).choice || !is_portal(first) || !is_portal(last);
        trace.portions.push_back(
            {.first_portal = first, .site = visits_site ? tree_.site_in(leaf) : kNoSite, .last_portal = last});
    }
    return {configuration.begin(), configuration.end()};
}

std::vector<PortionEnds> LookUpTables::trace_join(int cell, int entry, const std::vector<PortionEnds>& parts,
                                                  Trace& trace) const {
    const Step* first_step = concatenations_[cell].data() + tables_[cell].origin(entry).choice;
    std::vector<Step> steps(first_step, first_step + parts.size());
    if (!pass_.is_ordered) steps = in_canonical_order(steps, parts.data());
    trace.steps.insert(trace.steps.end(), steps.begin(), steps.end());
    std::vector<PortionEnds> configuration(parts.size());
    configuration.resize(concatenate_ends(steps, parts.data(), configuration.data()));
    return configuration;
}

}  // namespace emvrp::ptas
