// The cheapest ways through portals, if an arm may be crossed any number of times and charges a toll for each.
#pragma once

#include <span>
#include <vector>

#include "ptas/portals.hpp"
#include "support/control.hpp"

namespace emvrp::ptas {

// Dijkstra's method from one site, at one mass.
class WaysFromSite {
public:
    WaysFromSite(const Dissection& dissection, std::span<const double> tolls, int site, double mass, Control& control);

    [[nodiscard]] double through(int gate) const { return cost_[gate]; }  // its toll included
    [[nodiscard]] double to(int site) const;
    void count_crossings(int site, std::vector<double>& of_arms) const;

private:
    [[nodiscard]] int last_gate(int site) const;

    const Dissection& dissection_;
    int origin_;
    double mass_;
    std::vector<double> cost_;
    std::vector<int> previous_;
};

// Between every site and every site or gate, at any mass. The least cost is concave in the mass, so the line
// between its values at two masses is a lower bound between them. Without tolls it is exact.
class Ways {
public:
    // A mass, as the level below it and its share of the way to the next.
    struct Blend {
        int level = 0;
        double share = 0;
    };

    // A row of costs, one for each site.
    struct Row {
        const double* lower;
        const double* upper;
        double share;

        double operator[](int site) const { return lower[site] + share * (upper[site] - lower[site]); }
    };

    Ways(const Dissection& dissection, std::span<const double> tolls, Control& control);

    [[nodiscard]] static double bytes(const Dissection& dissection);
    [[nodiscard]] Blend blend(double mass) const;
    [[nodiscard]] Row to(int site, Blend mass) const { return row(site, mass); }
    [[nodiscard]] Row through(int gate, Blend mass) const { return row(sites_ + gate, mass); }

private:
    [[nodiscard]] std::size_t start_of(int place, int level) const {
        return (static_cast<std::size_t>(place) * levels_ + level) * sites_;
    }
    [[nodiscard]] Row row(int place, Blend mass) const {
        const double* lower = costs_.data() + start_of(place, mass.level);
        return {lower, lower + sites_, mass.share};
    }

    int sites_;
    int levels_;
    double lightest_;
    double level_mass_;
    std::vector<double> costs_;  // place x level x site, where the places are the sites and then the gates
};

}  // namespace emvrp::ptas
