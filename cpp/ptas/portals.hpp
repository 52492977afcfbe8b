// Where a light tour may cross. Splitting a square draws four arms from its centre, each the side of two
// quarters.
#pragma once

#include <vector>

#include "ptas/quadtree.hpp"

namespace emvrp::ptas {

// What makes a tour light, and the room that one shift has to find it.
struct Lightness {
    int portals = 2;          // m
    int crossings = 1;        // r
    double memory_limit = 0;  // bytes
};

// An arm has m portals. Every smaller square along it has m of its own on that side, which include the arm's,
// so a light tour is one that crosses each arm at its portals only, and at most r times.
// A gate is a portal with a direction: gates 2p and 2p + 1 lead through portal p, one each way.
class Portals {
public:
    Portals(const Quadtree& tree, int per_side);

    [[nodiscard]] int arm(int portal) const { return arm_[portal]; }
    [[nodiscard]] int arms() const { return count(arm_lengths_); }
    [[nodiscard]] double arm_length(int arm) const { return arm_lengths_[arm]; }
    [[nodiscard]] const std::vector<Point>& places() const { return places_; }
    [[nodiscard]] const std::vector<int>& around(int cell) const { return around_[cell]; }  // arm by arm

    // The cell between whose two parts the portal lies.
    [[nodiscard]] int owner(int portal) const { return owner_[portal]; }

    [[nodiscard]] int gate_into(int cell, int portal) const { return 2 * portal + (cell > lower_[portal] ? 1 : 0); }
    [[nodiscard]] int leaf_behind(int gate) const { return leaf_behind_[gate]; }

private:
    std::vector<int> arm_;
    std::vector<double> arm_lengths_;
    std::vector<Point> places_;
    std::vector<int> owner_;
    std::vector<int> lower_;  // the owner's first part
    std::vector<int> leaf_behind_;
    std::vector<std::vector<int>> around_;
};

// One shift's squares and portals.
struct Dissection {
    // Throws LimitError if the portals alone would pass the memory limit.
    Dissection(const Sites& instance, GridPoint shift, const Lightness& rules);

    [[nodiscard]] int size() const { return count(sites.points); }
    [[nodiscard]] int gates() const { return 2 * count(portals.places()); }
    [[nodiscard]] Point gate_place(int gate) const { return portals.places()[gate / 2]; }
    [[nodiscard]] int site_in(int leaf) const {
        return tree.cells[leaf].sites() == 0 ? -1 : tree.order[tree.cells[leaf].begin];
    }

    const Sites& sites;
    Lightness lightness;
    Quadtree tree;
    Portals portals;
    std::vector<int> leaf_of;  // each site's
};

// Throws LimitError.
void require_memory(double bytes, const Lightness& lightness);

}  // namespace emvrp::ptas
