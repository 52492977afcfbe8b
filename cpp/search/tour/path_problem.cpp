#include "search/tour/path_problem.hpp"

#include <algorithm>
#include <utility>

#include "model/neighbours.hpp"
#include "model/portion.hpp"
#include "model/rules/energy.hpp"
#include "model/stop_tree.hpp"
#include "search/tour/tuning.hpp"
#include "support/sorting.hpp"

namespace emvrp::search::tour {
namespace {

// Whether the legs from each node to its `degree` nearest neighbours connect all nodes.
bool is_connected(const Neighbours& neighbours, int size, int degree) {
    DisjointSets sets(size);
    int components = size;
    for (int node = 0; node < size; ++node) {
        for (const int other : neighbours[node].first(std::min(degree, count(neighbours[node])))) {
            if (sets.unite(node, other)) --components;
        }
    }
    return components == 1;
}

}  // namespace

PathProblem::PathProblem(Distances node_distances)
    : distances(std::move(node_distances)), demands(size()), fixed_to(size(), kNone), fixed_length(size()) {}

PathProblem PathProblem::of_route(const Instance& instance, const Stops& stops, double seconds) {
    const VehicleType& type = instance.sole_type();
    std::vector<int> nodes{type.start};
    nodes.insert(nodes.end(), stops.begin(), stops.end());
    nodes.push_back(type.closed() ? type.end : type.start);
    PathProblem problem(instance.distances.restricted_to(nodes, seconds));
    // Masses are multiplied by their prices, so that the energy here is the route's cost without its fixed cost.
    problem.final_mass = type.empty_cost;
    double load = 0;
    for (int node = 0; node < count(nodes); ++node) {
        const double delivery = Energy<>::carrying_cost(type, instance.deliveries[nodes[node]]);
        const double pickup = Energy<>::carrying_cost(type, instance.pickups[nodes[node]]);
        problem.demands[node] = delivery - pickup;
        problem.final_mass += pickup;
        load += delivery + pickup;
    }
    const double worst_energy = (type.empty_cost + load) * instance.distances.longest() * count(nodes);
    problem.forbidden_penalty = worst_energy > 0 ? 2 * worst_energy : 1;
    problem.load_share = load > 0 ? load / (type.empty_cost + load) : 0;
    problem.open_end = type.closed() ? kNone : problem.last();
    return problem;
}

// In both directions, a portion with length d, demand q and cost c takes the same energy as a leg of length d that has
// demand c / d at its far end and the rest of q at its near end. With asymmetric distances only the forward direction
// is exact.
PathProblem PathProblem::contracted(const Order& order, int first, int last, double mass_after_last,
                                    std::span<const int> free_legs, std::vector<int>& positions) const {
    positions.clear();
    for (int i = 0; i <= count(free_legs); ++i) {
        const int portion_first = i == 0 ? first : free_legs[i - 1] + 1;
        const int portion_last = i == count(free_legs) ? last : free_legs[i];
        positions.push_back(portion_first);
        if (portion_last > portion_first) positions.push_back(portion_last);
    }
    std::vector<int> nodes;
    nodes.reserve(positions.size());
    for (const int position : positions) nodes.push_back(order[position]);
    PathProblem part(distances.restricted_to(nodes, tuning::kRegionSeconds));
    part.final_mass = mass_after_last;
    part.forbidden_penalty = forbidden_penalty;
    part.load_share = load_share;
    part.open_end = order[last] == open_end ? part.last() : kNone;
    for (int node = 0; node < part.size(); ++node) {
        Portion portion = single_stop(node, demands[nodes[node]]);
        part.demands[node] = portion.demand;
        if (node == part.last() || std::ranges::binary_search(free_legs, positions[node])) continue;
        const int far_end = node + 1;
        double backward_length = 0;
        for (int position = positions[node]; position < positions[far_end]; ++position) {
            const double length = leg(order[position], order[position + 1]);
            portion = join(portion, length < kInfinity ? length : 0, single_stop(node, demands[order[position + 1]]));
            if (is_directed()) backward_length += leg(order[position + 1], order[position]);
        }
        part.demands[far_end] = portion.length > 0 ? portion.cost / portion.length : 0;
        part.demands[node] = portion.demand - part.demands[far_end];
        part.fixed_to[node] = far_end;
        part.fixed_to[far_end] = node;
        part.fixed_length[node] = portion.length;
        part.fixed_length[far_end] = is_directed() ? backward_length : portion.length;
        node = far_end;
    }
    return part;
}

// A node's candidates are its nearest few, then farther nodes in other directions, and then its neighbours in a minimum
// spanning tree. The nearest alone would never link two clusters.
bool PathProblem::find_candidates(bool quick, Control& control) {
    using namespace tuning;
    const int nearest_limit = is_directed() ? kNearestCandidatesIfDirected : kNearestCandidates;
    const int diverse_limit = nearest_limit + kDiverseCandidates;
    const Neighbours neighbours(distances, quick ? kNearestExaminedIfQuick : kNearestExamined, control);
    if (!neighbours.complete()) return false;
    std::vector<std::vector<int>> tree_neighbours(size());
    if (!quick || !is_connected(neighbours, size(), diverse_limit)) {
        const auto tree = stop_tree(distances, std::vector<double>(size(), 0), control);
        if (!tree) return false;
        for (const Edge& edge : *tree) {
            tree_neighbours[edge.a].push_back(edge.b);
            tree_neighbours[edge.b].push_back(edge.a);
        }
    }
    candidates.clear();
    candidates_begin.assign(1, 0);
    for (int node = 0; node < size(); ++node) {
        const auto list = [&] { return std::span(candidates).subspan(candidates_begin.back()); };
        const auto add = [&](int other) {
            const double length = node == open_end || other == open_end ? 0 : distances.shorter_direction(node, other);
            const bool is_listed = std::ranges::find(list(), other, &Candidate::node) != list().end();
            if (!is_listed && other != node && !is_fixed(node, other) && length < kInfinity)
                candidates.push_back({other, length});
        };
        for (const int other : neighbours[node]) {
            // As in a relative neighbourhood graph, a candidate covers the nodes that are nearer to it than to `node`.
            const auto covers = [&](const Candidate& candidate) {
                return distances.shorter_direction(candidate.node, other) < distances.shorter_direction(node, other);
            };
            const int listed = count(list());
            if (listed < nearest_limit || (listed < diverse_limit && std::ranges::none_of(list(), covers))) add(other);
        }
        for (const int other : tree_neighbours[node]) {
            if (count(list()) < diverse_limit + kTreeCandidates) add(other);
        }
        // If the last leg is free or is driven nearly empty, any stop may be the best one to end on.
        if (open_end != kNone || load_share > kAnyLastStopShare) add(last());
        for (Candidate& candidate : list()) {
            if (candidate.node == last()) candidate.length *= 1 - load_share;
        }
        stable_sort_by(list(), &Candidate::length);
        candidates_begin.push_back(count(candidates));
    }
    return true;
}

double PathProblem::cost(std::span<const int> order, double mass_after_last) const {
    double mass = mass_after_last;
    double total = 0;
    for (int position = count(order) - 1; position > 0; --position) {
        mass += demands[order[position]];
        const double length = leg(order[position - 1], order[position]);
        total += length < kInfinity ? mass * length : forbidden_penalty;
    }
    return total;
}

}  // namespace emvrp::search::tour
