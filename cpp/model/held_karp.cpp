#include "model/held_karp.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/hilbert_curve.hpp"
#include "model/neighbours.hpp"
#include "model/stop_tree.hpp"
#include "model/tuning.hpp"

namespace emvrp {
namespace {

struct ForestBound {
    double value = 0;
    double magnitude = 0;          // the sum of the terms' absolute values, which limits the rounding error
    std::vector<int> subgradient;  // each stop's degree less 2
};

// Solves the Lagrangian subproblem, given the minimum spanning tree of the stops under the penalties. The lightest
// forest with k trees lacks that tree's k - 1 heaviest edges. The total is convex in k, so routes are added greedily.
ForestBound lightest_forest(const Instance& instance, const std::vector<Edge>& tree,
                            const std::vector<double>& penalties) {
    struct Option {
        double cost;
        int index;  // of a stop, or of an edge of the tree

        auto operator<=>(const Option&) const = default;
    };
    const int size = instance.size();
    ForestBound forest{.subgradient = std::vector<int>(size, -2)};
    forest.subgradient[0] = 0;
    const auto add = [&](double term) {
        forest.value += term;
        forest.magnitude += std::abs(term);
    };
    std::vector<Option> starts;
    std::vector<Option> ends;
    for (int stop = 1; stop < size; ++stop) {
        starts.push_back({instance.length(0, stop) + penalties[stop], stop});
        ends.push_back({instance.length(stop, 0) + penalties[stop], stop});
        add(-2 * penalties[stop]);
    }
    std::vector<Option> removals;
    removals.reserve(tree.size());
    for (const Edge& edge : tree)
        removals.push_back({-(edge.length + penalties[edge.a] + penalties[edge.b]), count(removals)});
    const int max_routes = std::min(instance.vehicles, size - 1);
    std::ranges::partial_sort(starts, starts.begin() + max_routes);
    std::ranges::partial_sort(ends, ends.begin() + max_routes);
    std::ranges::partial_sort(removals, removals.begin() + (max_routes - 1));

    const double load = std::max(sum_of(instance.deliveries), sum_of(instance.pickups));
    const double min_routes = instance.sole_type().capacity.min_bins(load, size);
    int routes = static_cast<int>(std::clamp<double>(min_routes, 1, max_routes));
    for (; routes < max_routes; ++routes) {
        if (starts[routes].cost + ends[routes].cost + removals[routes - 1].cost >= 0) break;
    }
    for (int route = 0; route < routes; ++route) {
        for (const auto& [cost, stop] : {starts[route], ends[route]}) {
            add(cost);
            ++forest.subgradient[stop];
        }
    }
    for (int rank = routes - 1; rank < count(removals); ++rank) {
        const Edge& kept = tree[removals[rank].index];
        add(-removals[rank].cost);
        ++forest.subgradient[kept.a];
        ++forest.subgradient[kept.b];
    }
    return forest;
}

// Keeps `edges` sorted and free of repeats.
void merge_edges(std::vector<Edge>& edges, std::vector<Edge> more) {
    const auto ends = [](const Edge& edge) { return std::pair(edge.a, edge.b); };
    const auto precedes = [&](const Edge& one, const Edge& other) { return ends(one) < ends(other); };
    for (Edge& edge : more) edge = {std::min(edge.a, edge.b), std::max(edge.a, edge.b), edge.length};
    std::sort(more.begin(), more.end(), precedes);
    std::vector<Edge> merged(edges.size() + more.size());
    std::merge(edges.begin(), edges.end(), more.begin(), more.end(), merged.begin(), precedes);
    edges = std::move(merged);
    remove_duplicates(edges, ends);
}

std::vector<Edge> neighbour_edges(const Distances& distances, Control& control) {
    using namespace model_tuning;
    const Neighbours neighbours(distances, distances.size() > kLargeGraph ? kNearEdgesWhenLarge : kNearEdges, control);
    std::vector<Edge> edges;
    for (int stop = 1; neighbours.complete() && stop < distances.size(); ++stop) {
        for (const int other : neighbours[stop]) {
            if (other != 0) edges.push_back({stop, other, distances.shorter_direction(stop, other)});
        }
    }
    return edges;
}

HeldKarp subgradient_ascent(const Instance& instance, int iterations, Control& control) {
    using namespace model_tuning;
    const int size = instance.size();
    std::vector<double> penalties(size, 0);
    HeldKarp result{.penalties = penalties, .tree = {}};
    if (size < 2) return result;
    std::vector<Edge> sparse_graph;
    double pricing_seconds = 0;
    // Evaluates penalties over all pairs, and keeps them if they prove more. The tree can join the sparse graph.
    const auto price_all_pairs = [&](const std::vector<double>& candidate, bool extend_graph) {
        const double start = control.elapsed();
        auto tree = stop_tree(instance.distances, candidate, control);
        if (!tree) return -kInfinity;
        const ForestBound forest = lightest_forest(instance, *tree, candidate);
        const double bound = forest.value - (std::isfinite(forest.value) ? rounding_error(size, forest.magnitude) : 0);
        if (extend_graph && !control.stopped()) merge_edges(sparse_graph, *tree);
        if (bound >= result.length_bound)
            result = {.penalties = candidate, .tree = std::move(*tree), .length_bound = bound};
        pricing_seconds = control.elapsed() - start;
        return forest.value;
    };
    double best_value = price_all_pairs(penalties, /*extend_graph=*/iterations > 0);
    if (!std::isfinite(best_value) || size < 4 || iterations == 0) return result;
    const std::vector<Edge> neighbours = neighbour_edges(instance.distances, control);
    if (control.stopped()) return result;
    merge_edges(sparse_graph, neighbours);

    // The direction is a moving average of the subgradients, and the step falls quadratically to 0.
    std::vector<double> best_penalties = penalties;
    std::vector<double> direction(size, 0);
    const double first_step = kFirstStep * best_value / size;
    const int pricing_period = std::max(kMinPricingPeriod, iterations / kPricings);
    for (int iteration = 1; iteration <= iterations; ++iteration) {
        if (control.stopped() || control.elapsed() + kPricingReserve * pricing_seconds > control.deadline()) break;
        const ForestBound forest =
            lightest_forest(instance, spanning_tree(sparse_graph, penalties, control), penalties);
        if (forest.value > best_value) {
            best_value = forest.value;
            best_penalties = penalties;
        }
        if (std::ranges::all_of(forest.subgradient, [](int excess) { return excess == 0; })) break;
        const double share_left = 1 - static_cast<double>(iteration) / (iterations + 1);
        for (int stop = 1; stop < size; ++stop) {
            direction[stop] = kMomentum * direction[stop] + (1 - kMomentum) * forest.subgradient[stop];
            penalties[stop] += first_step * share_left * share_left * direction[stop];
        }
        if (iteration % pricing_period == 0 && iteration < iterations)
            best_value = price_all_pairs(best_penalties, /*extend_graph=*/true);
    }
    price_all_pairs(best_penalties, /*extend_graph=*/false);
    return result;
}

}  // namespace

// A large problem is renumbered along a space-filling curve, so that near stops share cache lines and tasks.
HeldKarp held_karp(const Instance& instance, int iterations, Control& control) {
    if (!instance.distances.has_positions() || instance.size() <= model_tuning::kLargeGraph || control.stopped())
        return subgradient_ascent(instance, iterations, control);
    const HilbertNumbering curve(instance);
    HeldKarp result = subgradient_ascent(curve.instance, iterations, control);
    std::vector<double> penalties(instance.size());
    for (int node = 0; node < instance.size(); ++node) penalties[node] = result.penalties[curve.new_numbers[node]];
    result.penalties = std::move(penalties);
    for (Edge& edge : result.tree) edge = {curve.old_numbers[edge.a], curve.old_numbers[edge.b], edge.length};
    return result;
}

}  // namespace emvrp
