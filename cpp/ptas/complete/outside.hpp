// Prunes the complete table: could the other cells' sites turn an entry into a tour within the ceiling?
#pragma once

#include <array>
#include <vector>

#include "ptas/complete/entries.hpp"

namespace emvrp::ptas {

// A depth-first search that deals those sites to the gaps between the portions, at the relaxation's costs. It says no
// only when that is proven.
class Outside {
public:
    Outside(const Dissection& dissection, const Relaxation& relaxation, int cell, double ceiling);

    [[nodiscard]] bool admits(const Offered& entry) { return search(entry, true); }
    // For a leaf's first portions, whatever others follow.
    [[nodiscard]] bool admits_start(const Offered& start) { return search(start, false); }

private:
    struct Visit {
        std::uint64_t search = 0;
        std::uint64_t state = 0;
        double cost = 0;
    };

    bool search(const Offered& entry, bool is_whole);
    // Each is before the portion `next`, with the sites `left` to serve.
    bool from_site(int next, SiteSet left, int site, double cost);
    bool from_gate(int next, SiteSet left, int gate, double cost);
    bool through_portion(int next, SiteSet left, double cost);
    bool to_a_site(int next, SiteSet left, const Ways::Row& way, double cost);
    [[nodiscard]] double toll_at(int gate) const { return relaxation_.toll(dissection_.portals.arm(gate / 2)); }
    [[nodiscard]] int way_in(int next) const { return dissection_.portals.gate_into(cell_, entry_.key[next].first); }

    const Dissection& dissection_;
    const Relaxation& relaxation_;
    int cell_;
    bool is_leaf_;
    bool has_depot_ = false;
    SiteSet others_ = 0;
    double most_to_come_;  // of a cost so far plus the relaxation's rest, which pays tolls inside the cell too
    double most_in_all_;
    Offered entry_;
    bool is_whole_ = true;
    int steps_ = 0;
    std::uint64_t searches_ = 0;
    std::vector<Visit> visits_;
};

}  // namespace emvrp::ptas
