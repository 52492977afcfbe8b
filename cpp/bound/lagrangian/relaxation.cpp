#include "bound/lagrangian/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "bound/lagrangian/tuning.hpp"

namespace emvrp::bound::lagrangian {

Relaxation::Relaxation(const ScaledProblem& scaled, LoadGrid load_grid, Network state_network)
    : problem(&scaled),
      grid(std::move(load_grid)),
      network(std::move(state_network)),
      potentials(network.rows(), grid.width),
      common_potential(grid.width, 0) {}

// A good potential is like the cost of finishing the route. The guess has a local part, as if each stop took one
// typical leg. A fleet adds a radial part, as if each unit of load paid its share of the way from the depot and back.
void Relaxation::guess_multipliers() {
    const double range = grid.is_tour ? grid.start_load - grid.end_load : grid.max_level;
    const double legs_per_level =
        tuning::kInitialLegsPerStop * (problem->size - 1) / std::max(1.0, grid.start_load + grid.end_load);
    const bool is_closed = problem->instance.sole_type().closed();
    const double mass_out = is_closed || !problem->is_reversed ? grid.empty_mass : 0;
    const double mass_home = is_closed || problem->is_reversed ? grid.empty_mass : 0;
    for (int level = 0; level <= grid.max_level; ++level) {
        const double local = grid.end_load > 0 ? 0 : legs_per_level * grid.spacing * level * (level - range) / 2;
        if (grid.is_tour) {
            common_potential[level] = local;
            continue;
        }
        const double radial = mass_home - (mass_out + mass_home) * level / std::max(1.0, range) - grid.spacing * level;
        for (int stop = 1; stop < problem->size; ++stop) {
            const auto potential = static_cast<float>(local + radial * problem->depot_distances[stop]);
            for (int state = 0; state < network[stop].states(); ++state)
                potentials[network[stop].first_row + state][level] = potential;
        }
    }
    index_cuts();
}

void Relaxation::inherit_multipliers(const Relaxation& previous, Control& control) {
    const double spacing_ratio = previous.grid.spacing > 0 ? grid.spacing / previous.grid.spacing : kInfinity;
    std::vector<double> previous_loads(grid.levels(), 0);  // each level as a load on the previous grid
    for (int level = 1; level <= grid.max_level; ++level)
        previous_loads[level] = std::min<double>(previous.grid.max_level, level * spacing_ratio);
    control.for_each(network.parts(), [&](int part, int) { inherit_potentials(previous, part, previous_loads); });
    for (int level = 0; level <= grid.max_level; ++level)
        common_potential[level] = interpolate(previous.common_potential.data(), previous_loads[level]);
    if (previous.grid.spacing > 0) curvature.value = previous.curvature.value * (spacing_ratio * spacing_ratio);
    route_starts.value = previous.route_starts.value;
    route_ends.value = previous.route_ends.value;

    std::vector<double> previous_values;
    for (const Cut& previous_cut : previous.cuts) {
        Cut& cut = add_cut(previous_cut.stops);
        cut.multiplier.value = previous_cut.multiplier.value;
        cut.overlap = previous_cut.overlap;
        previous_values.clear();
        for (const Multiplier& multiplier : previous_cut.load_multipliers) previous_values.push_back(multiplier.value);
        double running_max = -kInfinity;  // Rounding in the interpolation must not make the function decrease.
        for (int level = 0; level <= grid.max_level; ++level) {
            running_max = std::max(running_max, interpolate(previous_values.data(), previous_loads[level]));
            cut.load_multipliers[level].value = running_max;
        }
    }
    index_cuts();
}

// To remember more never makes the rest of a route cheaper. So a state takes the highest potential of the previous
// states whose memories it contains.
void Relaxation::inherit_potentials(const Relaxation& previous, int part, const std::vector<double>& previous_loads) {
    std::vector<float> highest;
    for (auto [stop, end] = network.stops_of(part); stop < end; ++stop) {
        const Vertex& vertex = network[stop];
        const Vertex& old_vertex = previous.network[stop];
        for (int state = 0; state < vertex.states(); ++state) {
            highest.assign(previous.grid.width, -std::numeric_limits<float>::max());
            for (int old_state = 0; old_state < old_vertex.states(); ++old_state) {
                if (!is_subset(old_vertex.memories[old_state], vertex.memories[state])) continue;
                const float* old_row = previous.potentials[old_vertex.first_row + old_state];
                for (int level = 0; level < count(highest); ++level)
                    highest[level] = std::max(highest[level], old_row[level]);
            }
            float* row = potentials[vertex.first_row + state];
            for (int level = 0; level <= grid.max_level; ++level)
                row[level] = static_cast<float>(interpolate(highest.data(), previous_loads[level]));
        }
    }
}

void Relaxation::add_arc(int from, int to) {
    if (network.add_arc(from, to)) index_new_arcs(from);
}

void Relaxation::add_all_arcs() {
    for (int from = 1; from < problem->size; ++from) {
        for (int to = 1; to < problem->size; ++to) add_arc(from, to);
    }
}

Cut& Relaxation::add_cut(std::vector<int> stops) {
    CutDemand demand(*this);
    for (const int stop : stops) demand.add(stop);
    return cuts.emplace_back(Cut{.stops = std::move(stops),
                                 .min_entries = demand.min_entries(),
                                 .demand = demand.levels(grid.width),
                                 .load_multipliers = std::vector<Multiplier>(grid.levels())});
}

void Relaxation::index_cuts() {
    cuts_containing.assign(problem->size, {});
    for (int cut = 0; cut < count(cuts); ++cut) {
        for (const int stop : cuts[cut].stops) cuts_containing[stop].push_back(cut);
    }
    for (int stop = 1; stop < problem->size; ++stop) {
        network[stop].crossings.clear();
        network[stop].first_crossing = {0};
        index_new_arcs(stop);
    }
}

// Lists the crossings of the stop's arcs that have no list yet.
void Relaxation::index_new_arcs(int stop) {
    Vertex& vertex = network[stop];
    const auto add_crossings = [&](int inside, int outside, int (*row_of)(int)) {
        const int first = count(vertex.crossings);
        std::ranges::set_difference(cuts_containing[inside], cuts_containing[outside],
                                    std::back_inserter(vertex.crossings));
        for (int& crossing : std::span(vertex.crossings).subspan(first)) crossing = row_of(crossing);
    };
    for (int arc = count(vertex.first_crossing) - 1; arc < count(vertex.arcs); ++arc) {
        const int from = arc == Vertex::kStartArc ? 0 : stop;
        add_crossings(from, vertex.arcs[arc].to, exit_row);
        add_crossings(vertex.arcs[arc].to, from, entry_row);
        vertex.first_crossing.push_back(count(vertex.crossings));
    }
}

void Relaxation::write_arc_costs(int stop, int arc, const Matrix<double>& crossing_costs, double* costs) const {
    const int levels = grid.levels();
    const auto [to, length] = network[stop].arcs[arc];
    for (int level = 0; level < levels; ++level) costs[level] = grid.mass(level) * length;
    for (const int crossing : network[stop].crossings_of(arc)) {
        const double* row = crossing_costs[crossing];
        for (int level = 0; level < levels; ++level) costs[level] += row[level];
    }
    if (to != 0) return;
    for (int level = 0; level < levels; ++level) costs[level] += end_cost(level);
}

}  // namespace emvrp::bound::lagrangian
