// What filling a leaf and joining two cells share: the pruning, the clock and the memory limit.
#pragma once

#include <atomic>
#include <optional>

#include "ptas/complete/entries.hpp"
#include "ptas/complete/outside.hpp"

namespace emvrp::ptas {

// One pass over a shift's cells.
struct TableSweep {
    const Dissection& dissection;
    Control& control;
    // Without demands, only the length matters. The portions then have no order and no direction, as in Arora's table.
    bool is_ordered = true;
    const Relaxation* relaxation = nullptr;
    double ceiling = kInfinity;
    std::atomic<std::int64_t> bytes = 0;
    std::atomic<std::uint64_t> offers = 0;
};

class CellFiller {
public:
    CellFiller(TableSweep& sweep, int cell);

    [[nodiscard]] const TableSweep& sweep() const { return sweep_; }
    [[nodiscard]] int cell() const { return cell_; }

    // The ends of the entries that follow.
    void turn_to(std::span<const Ends> key) { table_.turn_to(key_ = key); }
    // Each returns whether the entry is kept.
    bool offer(std::span<const Haul> hauls, Origin origin);
    bool offer(double length, Origin origin) { return keep({key_, {}, length}, origin); }

    [[nodiscard]] bool admits_start(std::span<const Ends> key, std::span<const Haul> hauls);
    void tick() {
        if (ticks_++ % kSteps == 0) take_stock();
    }
    FilledCell finish();

private:
    bool keep(const Offered& candidate, Origin origin);
    void take_stock();

    TableSweep& sweep_;
    int cell_;
    GrowingCell table_;
    std::optional<Outside> outside_;
    std::span<const Ends> key_;
    std::uint64_t ticks_ = 0;
    std::int64_t counted_bytes_ = 0;
};

}  // namespace emvrp::ptas
