#include "ptas/complete/cell_filler.hpp"

#include <ranges>
#include <string>
#include <utility>

namespace emvrp::ptas {
namespace {

double demand_outside(const Dissection& dissection, int cell_index) {
    const Cell& cell = dissection.tree.cells[cell_index];
    double demand = 0;
    for (int position = 0; position < dissection.sites.size(); ++position) {
        const bool is_inside = position >= cell.begin && position < cell.end;
        if (!is_inside) demand += dissection.sites.demands[dissection.tree.site_order[position]];
    }
    return demand;
}

void require_few_portions(Configuration configuration) {
    if (count(configuration) <= kMaxPortions) return;
    throw LimitError("needs entries of more than " + std::to_string(kMaxPortions) + " portions");
}

}  // namespace

CellFiller::CellFiller(TablePass& pass, int cell)
    : pass_(pass),
      cell_(cell),
      table_(pass.dissection.sites.vehicle_weight, demand_outside(pass.dissection, cell), pass.cutoff) {
    // The root is not pruned, since a tour above the cutoff is still an upper bound for the next pass.
    if (pass.relaxation != nullptr && cell != pass.dissection.tree.root()) {
        completion_bound_.emplace(pass.dissection, *pass.relaxation, cell, pass.cutoff);
    }
}

// The cost is Eq. 5, restricted to the cell's own portions and demands.
bool CellFiller::offer_ordered(std::span<const PortionTotals> totals, Origin origin) {
    double cost = 0;
    double mass_after = pass_.dissection.sites.vehicle_weight;
    for (const PortionTotals& portion : totals | std::views::reverse) {
        cost += portion.cost + mass_after * portion.length;
        mass_after += portion.demand;
    }
    return offer({configuration_, totals, cost}, origin);
}

bool CellFiller::offer(const EntryView& candidate, Origin origin) {
    count_work();
    if (table_.is_dominated(candidate)) return false;
    if (completion_bound_ && !completion_bound_->admits(candidate)) return false;
    require_few_portions(candidate.configuration);
    table_.add(candidate, origin);
    return true;
}

bool CellFiller::admits_prefix(Configuration configuration, std::span<const PortionTotals> totals) {
    count_work();
    if (completion_bound_ && !completion_bound_->admits_prefix({configuration, totals})) return false;
    require_few_portions(configuration);
    return true;
}

bool CellFiller::admits_entrance(Configuration configuration, std::span<const PortionTotals> totals, int portal) {
    count_work();
    return !completion_bound_ || completion_bound_->admits_entrance({configuration, totals}, portal);
}

void CellFiller::check_limits() {
    throw_if_stopped(pass_.control);
    // The table counts twice, since it is copied when it grows and when it is finished.
    const auto bytes = static_cast<std::int64_t>(2 * table_.bytes());
    const std::int64_t growth = bytes - std::exchange(reported_bytes_, bytes);
    const std::int64_t total = pass_.bytes.fetch_add(growth) + growth;
    pass_.dissection.options.require_memory(static_cast<double>(total));
}

CellTable CellFiller::finish() {
    CellTable table = table_.finish();
    pass_.bytes += static_cast<std::int64_t>(table.bytes()) - reported_bytes_;
    pass_.work += work_;
    return table;
}

}  // namespace emvrp::ptas
