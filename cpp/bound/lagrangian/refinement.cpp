#include "bound/lagrangian/refinement.hpp"

#include <algorithm>
#include <cmath>
#include <compare>
#include <map>

#include "bound/lagrangian/tuning.hpp"
#include "support/portable_math.hpp"

namespace emvrp::bound::lagrangian {
namespace {

struct Visit {
    int stop;
    int state;

    auto operator<=>(const Visit&) const = default;
};
using Walk = std::vector<Visit>;

struct Cycle {
    double rank;  // lower for a cycle that is commoner or shorter
    int origin;
    Walk visits;  // between leaving the origin and returning to it

    auto operator<=>(const Cycle&) const = default;
};

// Takes random walks that prefer transitions of low reduced cost, as the smoothed flows do.
class CycleSampler {
public:
    CycleSampler(const Relaxation& relaxation, const Matrix<float>& crossing_costs, CycleSearch search, Rng rng)
        : relaxation_(relaxation),
          crossing_costs_(crossing_costs),
          walks_(tuning::kWalks + search.stage),
          max_length_(static_cast<int>(tuning::kWalkLength + tuning::kWalkLengthPerStage * search.stage)),
          noise_(tuning::kWalkNoise * search.temperature),
          rng_(rng) {}

    // Draws the walks' first states and levels in proportion to the stop's outflows, by systematic sampling.
    void sample(int origin, const float* outflows, std::vector<Cycle>& cycles) {
        const int width = relaxation_.grid.width;
        std::map<Walk, int> frequencies;
        double until_next = rng_.uniform();
        for (int index = 0; index < relaxation_.network[origin].states() * width; ++index) {
            until_next -= walks_ * outflows[index];
            while (until_next < 0) {
                ++frequencies[walk_from(origin, index / width, index % width)];
                ++until_next;
            }
        }
        for (const auto& [walk, frequency] : frequencies) {
            if (walk.empty()) continue;
            const double rank = -frequency / portable_pow(count(walk), tuning::kCycleLengthPower);
            cycles.push_back({.rank = rank, .origin = origin, .visits = walk});
        }
    }

    [[nodiscard]] double transitions_tried() const { return transitions_tried_; }

private:
    // Returns no visits unless the walk soon returns to its origin, without repeating another stop.
    Walk walk_from(int origin, int state, int level) {
        const LoadGrid& grid = relaxation_.grid;
        Walk walk;
        for (int stop = origin; count(walk) < max_length_;) {
            const double randomly_rounded = std::floor(level - grid.demands[stop] + rng_.uniform());
            level = std::clamp(static_cast<int>(randomly_rounded), 0, grid.max_level);
            const Transition* transition = choose(relaxation_.network[stop], state, level);
            if (transition == nullptr) break;
            stop = relaxation_.network[stop].arcs[transition->arc].to;
            if (stop == origin) return walk;
            if (stop == 0 || std::ranges::find(walk, stop, &Visit::stop) != walk.end()) break;
            state = transition->target_row - relaxation_.network[stop].first_row;
            walk.push_back({.stop = stop, .state = state});
        }
        return {};
    }

    // The transition with the least reduced cost plus noise.
    const Transition* choose(const Vertex& vertex, int state, int level) {
        const Transition* best = nullptr;
        double best_cost = kInfinity;
        const auto consider = [&](const Transition& transition) {
            ++transitions_tried_;
            const Arc& arc = vertex.arcs[transition.arc];
            double cost =
                relaxation_.grid.mass(level) * arc.length + relaxation_.potentials[transition.target_row][level];
            for (const int crossing : vertex.crossings_of(transition.arc)) cost += crossing_costs_[crossing][level];
            if (arc.to == 0) cost += relaxation_.end_cost(level);
            if (cost < best_cost) cost += noise_ * rng_.uniform();  // A transition that has lost needs no draw.
            if (cost < best_cost) {
                best_cost = cost;
                best = &transition;
            }
        };
        for (const int index : vertex.transitions_from(state)) consider(vertex.transitions[index]);
        for (const Transition& shared : std::span(vertex.transitions).subspan(vertex.first_shared_transition))
            consider(shared);
        return best;
    }

    const Relaxation& relaxation_;
    const Matrix<float>& crossing_costs_;
    int walks_;
    int max_length_;
    double noise_;
    Rng rng_;
    double transitions_tried_ = 0;
};

}  // namespace

NetworkSpec initial_network(const ScaledProblem& problem, const StopPairs& edges) {
    NetworkSpec spec(problem.size);
    const auto add_edge = [&](int a, int b) {
        if (a == 0 || b == 0 || std::ranges::find(spec[a].successors, b) != spec[a].successors.end()) return;
        spec[a].successors.push_back(b);
        spec[b].successors.push_back(a);
    };
    for (int stop = 1; stop < problem.size; ++stop) {
        for (const int neighbour : problem.nearest[stop]) {
            add_edge(stop, neighbour);
            if (neighbour != 0 && count(spec[stop].ng_set) < tuning::kInitialNgSetSize) spec[stop].split(0, neighbour);
        }
    }
    std::vector<int> renumbered(problem.size);
    for (int node = 0; node < problem.size; ++node) renumbered[problem.original_nodes[node]] = node;
    for (const auto& [a, b] : edges) add_edge(renumbered[a], renumbered[b]);
    return spec;
}

NetworkSpec pruned_network(const Relaxation& relaxation, const ArcFlows& flows) {
    NetworkSpec spec(relaxation.problem->size);
    for (int stop = 1; stop < count(spec); ++stop) {
        const Vertex& vertex = relaxation.network[stop];
        spec[stop].ng_set = vertex.ng_set;
        spec[stop].memories = vertex.memories;
        spec[stop].parents = sequence(0, vertex.states());
        for (int arc = Vertex::kStartArc + 1; arc < count(vertex.arcs); ++arc) {
            const double unused = arc < vertex.end_of_memory_arcs ? tuning::kUnusedMemoryArc : tuning::kUnusedArc;
            if (vertex.arcs[arc].to != 0 && total_flow(flows, stop, arc) > unused)
                spec[stop].successors.push_back(vertex.arcs[arc].to);
        }
    }
    return spec;
}

double forbid_cycles(NetworkSpec& spec, const Relaxation& relaxation, const Matrix<float>& outflows, CycleSearch search,
                     Rng& rng, Control& control) {
    const Network& network = relaxation.network;
    const Matrix<float> crossing_costs = relaxation.crossing_costs<float>();
    const std::uint64_t seed = rng.next();
    std::vector<std::vector<Cycle>> cycles_by_part(network.parts());
    std::vector<double> transitions_tried(network.parts());
    control.for_each(network.parts(), [&](int part, int) {
        CycleSampler sampler(relaxation, crossing_costs, search, Rng(seed + part));
        for (auto [stop, end] = network.stops_of(part); stop < end; ++stop) {
            if (stop % kSlowSteps == 0 && control.stopped()) return;
            sampler.sample(stop, outflows[network[stop].first_row], cycles_by_part[part]);
        }
        transitions_tried[part] = sampler.transitions_tried();
    });
    if (control.stopped()) return 0;

    std::vector<Cycle> cycles;
    for (std::vector<Cycle>& of_part : cycles_by_part) std::ranges::move(of_part, std::back_inserter(cycles));
    std::ranges::sort(cycles);
    double states_left = search.growth * (tuning::kNewStatesPerState * network.rows() +
                                          tuning::kNewStatesPerStop * relaxation.problem->size);
    for (const Cycle& cycle : cycles) {
        if (states_left <= 0) break;
        for (const auto& [stop, state] : cycle.visits) {
            if (spec[stop].split(state, cycle.origin)) --states_left;
        }
    }
    return sum_of(transitions_tried) * tuning::seconds::kWalkTransition;
}

}  // namespace emvrp::bound::lagrangian
