// One cell's look-up table in the complete table (step 4 of Algorithm 2).
//
// An entry's configuration lists the two ends of each of its portions, in the tour's order. That is the paper's
// multiset of portals with their order, steps 4(a) and 4(b), and it alone decides which entries can be joined. The
// paper also guesses lengths and demands, in steps 4(c) and 4(d). We keep their exact values instead, and drop an entry
// only if another with its configuration dominates it: that is, costs no more whatever the rest of the tour is.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "ptas/dynamic_program.hpp"
#include "ptas/light/relaxation.hpp"

namespace emvrp::ptas {

// Each end is a portal, kTourStart or kTourEnd.
struct PortionEnds {
    int first = 0;
    int last = 0;

    auto operator<=>(const PortionEnds&) const = default;
};

using Configuration = std::span<const PortionEnds>;

// An entry with more portions aborts the shift. No table that fits into memory has one: without a completion bound
// there would be far too many such entries, and with one, the tour has at most 21 legs that could cross the cell.
inline constexpr int kMaxPortions = 31;

inline bool is_portal(int end) { return end >= 0; }

// The canonical direction of a portion whose direction does not matter.
inline PortionEnds undirected(PortionEnds ends) {
    return {.first = std::max(ends.first, ends.last), .last = std::min(ends.first, ends.last)};
}

std::uint32_t hash_of(Configuration configuration);

// What a portion adds up to between its ends.
struct PortionTotals {
    double length = 0;
    double demand = 0;
    double cost = 0;    // the sum of demand x distance from the portion's start
    SiteSet sites = 0;  // kept only for the completion bound

    void append(const PortionTotals& next) {
        cost += next.cost + next.demand * length;
        length += next.length;
        demand += next.demand;
        sites |= next.sites;
    }
};

struct EntryView {
    Configuration configuration;
    std::span<const PortionTotals> totals;  // one for each portion, or none in a table without order
    double cost = 0;  // of moving the vehicle and the cell's own demand, but not the demand of other cells
};

// How an entry was made.
struct Origin {
    BackPointer children{};
    int choice = 0;  // in a join, where its concatenation starts; in a leaf, the portion that serves the site
};

// A finished table. Its configurations are numbered by keys, and key k has the entries from begin(k) to end(k).
class CellTable {
public:
    [[nodiscard]] int size() const { return count(origins_); }
    [[nodiscard]] int key_count() const { return count(offsets_) - 1; }
    [[nodiscard]] int begin(int key) const { return offsets_[key].entry; }
    [[nodiscard]] int end(int key) const { return begin(key + 1); }
    [[nodiscard]] int key_of(int entry) const;
    [[nodiscard]] Configuration configuration(int key) const {
        return {ends_.data() + offsets_[key].ends, ends_.data() + offsets_[key + 1].ends};
    }
    [[nodiscard]] double cost(int entry) const { return costs_[entry]; }
    [[nodiscard]] const PortionTotals* totals(int key, int entry) const {
        return totals_.data() + offsets_[key].totals + (entry - begin(key)) * configuration(key).size();
    }
    [[nodiscard]] const Origin& origin(int entry) const { return origins_[entry]; }
    [[nodiscard]] double bytes() const;

    // Once the parent is filled, only the origins are needed, for the trace.
    void keep_only_origins();

private:
    friend class CellTableBuilder;

    struct Offsets {
        std::size_t ends = 0;
        std::size_t totals = 0;
        int entry = 0;
    };

    std::vector<Offsets> offsets_;  // for each key, and one past the last
    std::vector<PortionEnds> ends_;
    std::vector<double> costs_;
    std::vector<PortionTotals> totals_;
    std::vector<Origin> origins_;
};

// A table while it is filled: a hash table of configurations, each with a linked list of undominated entries.
class CellTableBuilder {
public:
    // `outside_demand` is that of all other cells. Tours that cost more than `cutoff` need not be preserved.
    CellTableBuilder(double vehicle_weight, double outside_demand, double cutoff);

    // Looks up the configuration, which the candidates of the following calls must have.
    void select(Configuration configuration);
    [[nodiscard]] bool is_dominated(const EntryView& candidate) const;
    // Adds the candidate, and drops the entries that it dominates.
    void add(const EntryView& candidate, Origin origin);

    [[nodiscard]] double bytes() const;
    [[nodiscard]] CellTable finish() const;

private:
    struct Slot {
        std::uint32_t hash = 0;
        int key = -1;
    };
    struct Key {
        std::size_t ends_offset = 0;
        int portion_count = 0;
        int first_entry = -1;
    };
    struct Entry {
        double cost = 0;
        std::size_t totals_offset = 0;
        int next = -1;
        Origin origin;
    };

    [[nodiscard]] Configuration configuration_of(const Key& key) const {
        return {ends_.data() + key.ends_offset, static_cast<std::size_t>(key.portion_count)};
    }
    [[nodiscard]] EntryView view_of(int entry, const EntryView& same_configuration) const;
    [[nodiscard]] bool dominates(const EntryView& entry, const EntryView& other) const;
    void insert_key(Configuration configuration);

    double vehicle_weight_;
    double outside_demand_;
    double cutoff_;
    std::vector<Slot> slots_;
    std::size_t selected_slot_ = 0;
    std::uint32_t selected_hash_ = 0;
    std::vector<Key> keys_;
    std::vector<PortionEnds> ends_;
    std::vector<Entry> entries_;
    std::vector<PortionTotals> totals_;
};

}  // namespace emvrp::ptas
