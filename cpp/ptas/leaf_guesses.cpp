#include "ptas/leaf_guesses.hpp"

#include <algorithm>
#include <array>

#include "ptas/table.hpp"

namespace emvrp::ptas {
namespace {

struct Guesser {
    struct Side {
        std::span<const int> portals;
        int room = 0;  // crossings left
    };

    // Passes are added in the order of (entry side, exit side, entry portal, exit portal), so that each
    // multiset arises once.
    void add_passes(int first_sides, std::size_t first_pair) {
        guessed(portions, serving);
        for (int both = first_sides; both < 16; ++both, first_pair = 0) {
            Side& in = sides[both / 4];
            Side& out = sides[both % 4];
            --in.room;
            --out.room;
            const std::size_t pairs = in.room >= 0 && out.room >= 0 ? in.portals.size() * out.portals.size() : 0;
            for (std::size_t pair = first_pair; pair < pairs; ++pair) {
                const int from = in.portals[pair / out.portals.size()];
                const int to = out.portals[pair % out.portals.size()];
                if (from == to) continue;  // turning back at a portal only spends crossings
                portions.push_back({from, to, straight_line(places[from], places[to]), 0, 0});
                add_passes(both, pair);
                portions.pop_back();
            }
            ++in.room;
            ++out.room;
        }
    }

    void serve(std::initializer_list<Portion> served) {
        portions.assign(served);
        serving = count(served);
        const auto all_sides = sides;
        for (Side& side : sides) {
            for (const Portion& portion : served) {
                for (const int end : {portion.first, portion.last}) {
                    if (!side.portals.empty() && end >= side.portals.front() && end <= side.portals.back()) --side.room;
                }
            }
        }
        if (std::ranges::all_of(sides, [](const Side& side) { return side.room >= 0; })) add_passes(0, 0);
        sides = all_sides;
    }

    const std::vector<Point>& places;
    const std::function<void(std::span<const Portion>, int)>& guessed;
    std::array<Side, 4> sides;
    std::vector<Portion> portions;
    int serving = 0;
};

}  // namespace

void guess_leaf(const Sites& sites, const Portals& portals, int cell, int site, int crossings,
                const std::function<void(std::span<const Portion>, int)>& guessed) {
    const std::vector<int>& around = portals.around(cell);
    Guesser guesser{portals.places(), guessed, {}, {}};
    auto begin = around.begin();
    for (Guesser::Side& side : guesser.sides) {
        const auto end =
            std::find_if(begin, around.end(), [&](int p) { return portals.arm(p) != portals.arm(*begin); });
        side = {{begin, end}, begin == end ? 0 : crossings};
        begin = end;
    }
    if (site < 0) {
        guesser.serve({});
        return;
    }
    const double demand = sites.demands[site];
    const auto via_site = [&](int first, int last, double served) {
        const auto reach = [&](int end) {
            return end < 0 ? 0 : straight_line(portals.places()[end], sites.place(site));
        };
        return join(join(single_stop(first, 0), reach(first), single_stop(site, served)), reach(last),
                    single_stop(last, 0));
    };
    if (around.empty()) guesser.serve({via_site(kTourStart, kTourEnd, demand)});
    for (const int one : around) {
        if (!sites.closed)
            guesser.serve({site == 0 ? via_site(kTourStart, one, demand) : via_site(one, kTourEnd, demand)});
        for (const int other : around) {
            if (site != 0) guesser.serve({via_site(one, other, demand)});
            if (site == 0 && sites.closed)
                guesser.serve({via_site(kTourStart, one, demand), via_site(other, kTourEnd, 0)});
        }
    }
}

}  // namespace emvrp::ptas
