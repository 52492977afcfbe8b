#include "bound/lagrangian/completion_bound.hpp"

#include <algorithm>

#include "support/sorting.hpp"

namespace emvrp::bound::lagrangian {

CompletionBound::CompletionBound(const Relaxation& relaxation, Control& control)
    : relaxation_(relaxation),
      bands_(relaxation.grid.max_level / kBandLevels + 1),
      potentials_(relaxation.problem->size),
      min_onward_costs_(relaxation.problem->size, relaxation.grid.width),
      ranked_arcs_(static_cast<std::size_t>(relaxation.problem->size) * bands_) {
    const Matrix<double> crossing_costs = relaxation.crossing_costs<double>();
    const int levels = relaxation.grid.levels();
    control.for_each(relaxation.problem->size - 1, [&](int task, int) {
        if (control.stopped()) return;
        const int stop = task + 1;
        const Vertex& vertex = relaxation.network[stop];
        const int states = vertex.states();
        potentials_[stop].resize(static_cast<std::size_t>(levels + 1) * states);
        for (int state = 0; state < states; ++state) {
            for (int level = 0; level < levels; ++level)
                potentials_[stop][level * states + state] = relaxation.potentials[vertex.first_row + state][level];
        }
        rank_arcs(stop, crossing_costs);
    });
}

void CompletionBound::rank_arcs(int stop, const Matrix<double>& crossing_costs) {
    const Vertex& vertex = relaxation_.network[stop];
    const int levels = relaxation_.grid.levels();
    std::vector<double> min_potentials(levels);  // of the states that one arc leads to
    Matrix<double> onward_costs(count(vertex.arcs), relaxation_.grid.width);
    double* min_costs = min_onward_costs_[stop];
    std::fill_n(min_costs, levels, kInfinity);
    for (int arc = Vertex::kStartArc + 1; arc < count(vertex.arcs); ++arc) {
        std::ranges::fill(min_potentials, kBigM);
        for (const Transition& transition : vertex.transitions) {
            if (transition.arc != arc) continue;
            const float* potentials = relaxation_.potentials[transition.target_row];
            for (int level = 0; level < levels; ++level)
                min_potentials[level] = std::min<double>(min_potentials[level], potentials[level]);
        }
        relaxation_.write_arc_costs(stop, arc, crossing_costs, onward_costs[arc]);
        for (int level = 0; level < levels; ++level) {
            onward_costs[arc][level] += min_potentials[level];
            min_costs[level] = std::min(min_costs[level], onward_costs[arc][level]);
        }
    }
    for (int band = 0; band < bands_; ++band) {
        // A load in the band may be interpolated from the first level of the next.
        const int end = std::min(levels, (band + 1) * kBandLevels + 1);
        std::vector<RankedArc>& ranked = ranked_arcs_[stop * bands_ + band];
        for (int arc = Vertex::kStartArc + 1; arc < count(vertex.arcs); ++arc) {
            if (vertex.arcs[arc].to == 0) continue;
            double excess = kInfinity;
            for (int level = band * kBandLevels; level < end; ++level)
                excess = std::min(excess, onward_costs[arc][level] - min_costs[level]);
            ranked.push_back({.excess = excess, .arc = arc});
        }
        stable_sort_by(ranked, &RankedArc::excess);
    }
}

double CompletionBound::potential(int stop, double load, const NodeSet& visited) const {
    const Vertex& vertex = relaxation_.network[stop];
    Memory unvisited = 0;  // This loop and the next are hot, and avoid branches that would be mispredicted.
    for (int bit = 0; bit < count(vertex.ng_set); ++bit)
        unvisited |= static_cast<Memory>(!visited.has(vertex.ng_set[bit])) << bit;
    const int states = vertex.states();
    const int level = static_cast<int>(load);
    const double fraction = load - level;
    const float* below = &potentials_[stop][level * states];
    const float* above = fraction > 0 ? below + states : below;
    double highest = -kInfinity;
    for (int state = 0; state < states; ++state) {
        const double value = (1 - fraction) * below[state] + fraction * above[state];
        highest = std::max(highest, (vertex.memories[state] & unvisited) == 0 ? value : -kInfinity);
    }
    return highest + relaxation_.common_potential_at(load);
}

}  // namespace emvrp::bound::lagrangian
