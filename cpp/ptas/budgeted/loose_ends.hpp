// The loose ends of the entries of two sibling cells: what each may be linked to, or pays to stay open.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ptas/budgeted/guide.hpp"
#include "ptas/budgeted/surroundings.hpp"
#include "ptas/budgeted/table.hpp"

namespace emvrp::ptas {

// Everything that one shift's joins read.
struct Scene {
    const Sites& sites;
    const Outlook& outlook;
    const BudgetedOptions& options;
    const Quadtree& tree;
    const Surroundings& surroundings;
    const Guide& guide;
    tuning::Breadth breadth = guide.empty() ? tuning::kFreeBreadth : tuning::kGuidedBreadth;
};

// Each site has two ends, 2i and 2i + 1. Only the depot and a site alone in its portion use the second.
class LooseEnds {
public:
    struct End {
        int site = 0;
        Point place;
        double charge = 0;  // the length to expect if it stays open
        std::uint64_t portal = 0;
        int links_begin = 0;
        int links_end = 0;
    };
    struct Link {
        int to = 0;  // the other site's first end
        double length = 0;
        double loss = 0;  // the length less the larger of that site's charges
    };

    explicit LooseEnds(const Scene& scene) : scene_(scene), number_(scene.sites.points.size(), -1) {}

    // Finds and prices the ends of the first `width` entries of both tables.
    void collect(int cell, const Table& left, const Table& right, int width);
    void surcharge(double length);
    void list_links();

    [[nodiscard]] int size() const { return count(ends_); }
    [[nodiscard]] int on_left() const { return on_left_; }  // the left cell's ends come first
    const End& operator[](int end) const { return ends_[end]; }
    [[nodiscard]] std::span<const Link> links(int end) const {
        return {links_.data() + ends_[end].links_begin, links_.data() + ends_[end].links_end};
    }
    [[nodiscard]] double length(int a, int b) const { return straight_line(ends_[a].place, ends_[b].place); }
    [[nodiscard]] int first_end(int site) const { return 2 * number_[site]; }

    // -1 for the start or end of the tour.
    [[nodiscard]] int end_of(const Portion& portion, bool last) const {
        const int site = last ? portion.last : portion.first;
        if (site < 0) return -1;
        const bool second = last && (site == 0 || portion.first == site);
        return first_end(site) + (second ? 1 : 0);
    }

private:
    void price(int end, int cell);

    const Scene& scene_;
    std::vector<int> number_;
    std::vector<End> ends_;
    std::vector<Link> links_;
    int on_left_ = 0;
    double typical_leg_ = 0;
};

}  // namespace emvrp::ptas
