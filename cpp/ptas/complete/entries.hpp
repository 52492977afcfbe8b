// One cell's entries in the complete table. They are filed under the ends of their portions, which is all that
// decides whether two entries can be joined.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "ptas/fill.hpp"
#include "ptas/light/relaxation.hpp"

namespace emvrp::ptas {

// Two portals, or ends of the tour.
struct Ends {
    int first = 0;
    int last = 0;

    auto operator<=>(const Ends&) const = default;
};

inline Ends undirected(Ends ends) { return {std::max(ends.first, ends.last), std::min(ends.first, ends.last)}; }

std::uint32_t hash_of(std::span<const Ends> key);

// What a portion does between its ends.
struct Haul {
    double length = 0;
    double demand = 0;
    double cost = 0;    // sum of demand x distance from the portion's start
    SiteSet sites = 0;  // only where the bounds need it

    void append(const Haul& next) {
        cost += next.cost + next.demand * length;
        length += next.length;
        demand += next.demand;
        sites |= next.sites;
    }
};

// An entry's cost counts the vehicle and the cell's own demand, but not what is carried through for other cells.
struct Offered {
    std::span<const Ends> key;
    std::span<const Haul> hauls;  // in the tour's order; none if only the length matters
    double cost = 0;
};

struct Origin {
    BackPointer from;
    int way = 0;  // a join's recipe, or the portion that serves a leaf's site
};

// The entries of key k are begin(k) to begin(k + 1).
class FilledCell {
public:
    [[nodiscard]] int keys() const { return count(keys_) - 1; }
    [[nodiscard]] int size() const { return count(origins_); }
    [[nodiscard]] int begin(int key) const { return keys_[key].entry; }
    [[nodiscard]] int key_of(int entry) const;
    [[nodiscard]] std::span<const Ends> ends(int key) const {
        return {ends_.data() + keys_[key].ends, ends_.data() + keys_[key + 1].ends};
    }
    [[nodiscard]] double cost(int entry) const { return costs_[entry]; }
    [[nodiscard]] const Haul* hauls(int key, int entry) const {
        return hauls_.data() + keys_[key].hauls + (entry - begin(key)) * ends(key).size();
    }
    [[nodiscard]] const Origin& origin(int entry) const { return origins_[entry]; }
    [[nodiscard]] double bytes() const;

    void keep_only_origins();

private:
    friend class GrowingCell;

    struct Offsets {
        std::size_t ends = 0;
        std::size_t hauls = 0;
        int entry = 0;
    };

    std::vector<Offsets> keys_;
    std::vector<Ends> ends_;
    std::vector<double> costs_;
    std::vector<Haul> hauls_;
    std::vector<Origin> origins_;
};

// Keeps an entry unless another with its key costs no more, whatever the rest of the tour is (step 4(d)).
class GrowingCell {
public:
    // `outside` is the demand of other cells. Tours that cost more than `ceiling` do not matter.
    GrowingCell(double vehicle_weight, double outside, double ceiling);

    // The calls that follow are about this key, which must outlive them.
    void turn_to(std::span<const Ends> key);
    [[nodiscard]] bool is_beaten(const Offered& candidate) const;
    void add(const Offered& candidate, Origin origin);

    [[nodiscard]] double bytes() const;
    [[nodiscard]] FilledCell finish() const;

private:
    struct Slot {
        std::uint32_t check = 0;
        int key = -1;
    };
    struct Key {
        std::size_t ends = 0;
        int portions = 0;
        int entry = -1;
    };
    struct Kept {
        double cost = 0;
        std::size_t hauls = 0;
        int next = -1;
        Origin origin;
    };

    [[nodiscard]] std::span<const Ends> ends_of(const Key& key) const {
        return {ends_.data() + key.ends, static_cast<std::size_t>(key.portions)};
    }
    [[nodiscard]] Offered kept(int entry, const Offered& like) const;
    [[nodiscard]] bool beats(const Offered& one, const Offered& other) const;
    void file_key(std::span<const Ends> key);

    double vehicle_weight_;
    double outside_;
    double ceiling_;
    std::vector<Slot> slots_;
    std::size_t slot_ = 0;
    std::uint32_t check_ = 0;
    std::vector<Key> keys_;
    std::vector<Ends> ends_;
    std::vector<Kept> kept_;
    std::vector<Haul> hauls_;
};

}  // namespace emvrp::ptas
