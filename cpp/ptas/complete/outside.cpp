#include "ptas/complete/outside.hpp"

#include <bit>

#include "support/rng.hpp"

namespace emvrp::ptas {

Outside::Outside(const Dissection& dissection, const Relaxation& relaxation, int cell, double ceiling)
    : dissection_(dissection),
      relaxation_(relaxation),
      cell_(cell),
      is_leaf_(dissection.tree.cells[cell].is_leaf()),
      others_(relaxation.all_sites()),
      most_to_come_(ceiling + relaxation.refund()),
      most_in_all_(most_to_come_),
      visits_(tuning::kOutsideSteps) {
    const std::vector<Cell>& cells = dissection.tree.cells;
    for (int at = cells[cell].begin; at < cells[cell].end; ++at) {
        others_ ^= bit_of(dissection.tree.order[at]);
        has_depot_ = has_depot_ || dissection.tree.order[at] == 0;
    }
    int first_inside = cell;
    while (!cells[first_inside].is_leaf()) first_inside = cells[first_inside].left;
    const Portals& portals = dissection.portals;
    for (int arm = 0; arm < portals.arms(); ++arm) {
        const int owner = portals.owner(arm * dissection.lightness.portals);
        if (owner >= first_inside && owner <= cell)
            most_in_all_ -= dissection.lightness.crossings * relaxation.toll(arm);
    }
}

bool Outside::search(const Offered& entry, bool is_whole) {
    entry_ = entry;
    is_whole_ = is_whole;
    steps_ = 0;
    ++searches_;
    if (entry.key.empty()) return true;
    return has_depot_ ? through_portion(0, relaxation_.all_sites(), 0) : from_site(0, relaxation_.all_sites(), 0, 0);
}

bool Outside::through_portion(int next, SiteSet left, double cost) {
    const Haul& haul = entry_.hauls[next];
    left ^= haul.sites;
    cost += haul.cost + relaxation_.mass(left) * haul.length;
    const int last = entry_.key[next].last;
    if (last == kTourEnd) return left == 0 && cost <= most_in_all_;
    const int gate = dissection_.portals.gate_into(cell_, last) ^ 1;
    const double bound = cost + toll_at(gate) + relaxation_.behind_gate(left, gate);
    if (next + 1 == count(entry_.key)) return bound <= (is_whole_ ? most_in_all_ : most_to_come_);
    return bound <= most_to_come_ && from_gate(next + 1, left, gate, cost);
}

bool Outside::from_gate(int next, SiteSet left, int gate, double cost) {
    // Leaving a leaf for nothing is never better than staying in it.
    if (!is_leaf_) {
        const int in = way_in(next);
        const double length = straight_line(dissection_.gate_place(gate), dissection_.gate_place(in));
        if (through_portion(next, left, cost + toll_at(gate) + toll_at(in) + relaxation_.mass(left) * length))
            return true;
    }
    const Ways& ways = relaxation_.ways();
    return to_a_site(next, left, ways.through(gate ^ 1, ways.blend(relaxation_.mass(left))), cost);
}

bool Outside::from_site(int next, SiteSet left, int site, double cost) {
    if (++steps_ > tuning::kOutsideSteps) return true;
    const std::uint64_t state =
        std::uint64_t{left} << 32U | static_cast<std::uint32_t>(next * dissection_.size() + site);
    Visit& visit = visits_[mix(state) % tuning::kOutsideSteps];
    if (visit.search == searches_ && visit.state == state && visit.cost <= cost) return false;
    visit = {searches_, state, cost};
    const Ways& ways = relaxation_.ways();
    const Ways::Blend aboard = ways.blend(relaxation_.mass(left));
    const int in = way_in(next);
    const double entered = cost + ways.through(in, aboard)[site];
    return through_portion(next, left, entered) || to_a_site(next, left, ways.to(site, aboard), cost);
}

bool Outside::to_a_site(int next, SiteSet left, const Ways::Row& way, double cost) {
    for (SiteSet open = left & others_; open != 0; open &= open - 1) {
        const int site = std::countr_zero(open) + 1;
        const SiteSet then = left ^ bit_of(site);
        const double there = cost + way[site];
        if (there + relaxation_.from_site(then, site) <= most_to_come_ && from_site(next, then, site, there))
            return true;
    }
    return false;
}

}  // namespace emvrp::ptas
