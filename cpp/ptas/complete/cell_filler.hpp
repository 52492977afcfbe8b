// Takes the candidate entries of one cell, from a leaf's guesses or from a join, and keeps those that survive dominance
// and the completion bound. It also watches the clock and the memory limit.
#pragma once

#include <atomic>
#include <optional>

#include "ptas/complete/completion_bound.hpp"
#include "ptas/complete/entries.hpp"

namespace emvrp::ptas {

// What all cells share during one bottom-up pass.
struct TablePass {
    const Dissection& dissection;
    Control& control;
    // Without demands only the length matters, so portions need no order and no direction. The table then has one entry
    // for each pairing of portals, which is Arora's table for the TSP.
    bool is_ordered = true;
    const Relaxation* relaxation = nullptr;  // without one, there is no completion bound
    double cutoff = kInfinity;
    std::atomic<std::int64_t> bytes = 0;
    std::atomic<std::uint64_t> work = 0;  // roughly, the candidates that were tried
};

class CellFiller {
public:
    CellFiller(TablePass& pass, int cell);

    [[nodiscard]] const TablePass& pass() const { return pass_; }
    [[nodiscard]] int cell() const { return cell_; }

    // Sets the configuration of the candidates that follow. It must outlive them.
    void select(Configuration configuration) {
        configuration_ = configuration;
        table_.select(configuration);
    }
    // Each returns whether the candidate is kept.
    bool offer_ordered(std::span<const PortionTotals> totals, Origin origin);
    bool offer_unordered(double cost, Origin origin) { return offer({configuration_, {}, cost}, origin); }

    // False only if no entry that starts with these portions can be part of a tour within the cutoff.
    [[nodiscard]] bool admits_prefix(Configuration configuration, std::span<const PortionTotals> totals);
    // The same for the entries whose next portion, after these, comes in at the portal.
    [[nodiscard]] bool admits_entrance(Configuration configuration, std::span<const PortionTotals> totals, int portal);

    // Counts one unit of work. Throws ShiftStopped or LimitError at a limit.
    void count_work() {
        if (work_++ % kSteps == 0) check_limits();
    }
    CellTable finish();

private:
    bool offer(const EntryView& candidate, Origin origin);
    void check_limits();

    TablePass& pass_;
    int cell_;
    CellTableBuilder table_;
    std::optional<CompletionBound> completion_bound_;
    Configuration configuration_;
    std::uint64_t work_ = 0;
    std::int64_t reported_bytes_ = 0;  // this cell's part of pass_.bytes
};

}  // namespace emvrp::ptas
