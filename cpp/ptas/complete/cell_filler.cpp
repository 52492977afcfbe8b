#include "ptas/complete/cell_filler.hpp"

#include <ranges>
#include <utility>

#include "ptas/give_up.hpp"

namespace emvrp::ptas {
namespace {

double demand_outside(const Dissection& dissection, const Cell& cell) {
    double demand = 0;
    for (int at = 0; at < dissection.size(); ++at) {
        if (at < cell.begin || at >= cell.end) demand += dissection.sites.demands[dissection.tree.order[at]];
    }
    return demand;
}

}  // namespace

CellFiller::CellFiller(TableSweep& sweep, int cell)
    : sweep_(sweep),
      cell_(cell),
      table_(sweep.dissection.sites.vehicle_weight, demand_outside(sweep.dissection, sweep.dissection.tree.cells[cell]),
             sweep.ceiling) {
    // The root is not pruned, since a tour above the ceiling is a ceiling for the next sweep.
    if (sweep.relaxation != nullptr && cell != sweep.dissection.tree.root()) {
        outside_.emplace(sweep.dissection, *sweep.relaxation, cell, sweep.ceiling);
    }
}

bool CellFiller::offer(std::span<const Haul> hauls, Origin origin) {
    double cost = 0;
    double mass = sweep_.dissection.sites.vehicle_weight;
    for (const Haul& haul : hauls | std::views::reverse) {
        cost += haul.cost + mass * haul.length;
        mass += haul.demand;
    }
    return keep({key_, hauls, cost}, origin);
}

bool CellFiller::keep(const Offered& candidate, Origin origin) {
    tick();
    if (table_.is_beaten(candidate) || (outside_ && !outside_->admits(candidate))) return false;
    table_.add(candidate, origin);
    return true;
}

bool CellFiller::admits_start(std::span<const Ends> key, std::span<const Haul> hauls) {
    tick();
    return !outside_ || outside_->admits_start({key, hauls});
}

void CellFiller::take_stock() {
    heed(sweep_.control);
    const auto bytes = static_cast<std::int64_t>(2 * table_.bytes());  // it is copied when it grows and when it is done
    const std::int64_t total = sweep_.bytes += bytes - std::exchange(counted_bytes_, bytes);
    require_memory(static_cast<double>(total), sweep_.dissection.lightness);
}

FilledCell CellFiller::finish() {
    FilledCell filled = table_.finish();
    sweep_.bytes += static_cast<std::int64_t>(filled.bytes()) - counted_bytes_;
    sweep_.offers += ticks_;
    return filled;
}

}  // namespace emvrp::ptas
