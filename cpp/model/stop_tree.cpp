#include "model/stop_tree.hpp"

#include <algorithm>
#include <cmath>

#include "model/tuning.hpp"

namespace emvrp {
namespace {

std::optional<std::vector<Edge>> prim(const Distances& distances, const std::vector<double>& prices, Control& control) {
    std::vector<Edge> tree;
    std::vector<int> outside = sequence(2, distances.size());
    std::vector<double> weight(distances.size(), kInfinity);
    std::vector<int> parent(distances.size(), 1);
    for (int newest = 1; !outside.empty();) {
        if (outside.size() % kSlowSteps == 0 && control.stopped()) return std::nullopt;
        int best = 0;
        for (int at = 0; at < count(outside); ++at) {
            const int stop = outside[at];
            const double offer = distances.either_way(newest, stop) + prices[newest] + prices[stop];
            if (offer < weight[stop]) {
                weight[stop] = offer;
                parent[stop] = newest;
            }
            if (weight[stop] < weight[outside[best]]) best = at;
        }
        newest = outside[best];
        outside.erase(outside.begin() + best);
        tree.push_back({parent[newest], newest, distances.either_way(parent[newest], newest)});
    }
    return tree;
}

std::optional<std::vector<Edge>> boruvka(const Distances& distances, const std::vector<double>& prices,
                                         Control& control) {
    const int size = distances.size();
    if (control.stopped()) return std::nullopt;
    const KdTree index(distances.positions());
    const auto lowest_price = index.summarise([&](int node) { return node == 0 ? kInfinity : prices[node]; },
                                              [](double a, double b) { return std::min(a, b); });
    DisjointSets sets(size);
    std::vector<Edge> tree;
    std::vector<int> component(size);
    std::vector<double> floor(size, -kInfinity);  // no edge out of its component is lighter, now or later
    while (count(tree) < size - 2) {
        for (int node = 0; node < size; ++node) component[node] = sets.find(node);
        const auto sole_component =
            index.summarise([&](int node) { return component[node]; }, [](int a, int b) { return a == b ? a : -1; });
        std::vector<double> weight(size, kInfinity);
        std::vector<Edge> lightest(size);
        for (int at = 0; at < size; ++at) {
            if (at % kSteps == 0 && control.stopped()) return std::nullopt;
            const int stop = index.order()[at];
            const int own = component[stop];
            if (stop == 0 || floor[stop] >= weight[own]) continue;
            index.search(
                stop,
                [&](int box, double squared) {
                    if (sole_component[box] == own) return true;
                    const double length = std::max(0.0, distances.at_least(std::sqrt(squared)));
                    return length + (prices[stop] + lowest_price[box]) >= weight[own];
                },
                [&](int other) {
                    if (other == 0 || component[other] == own) return;
                    const double length = distances(stop, other);
                    const double offer = length + (prices[stop] + prices[other]);
                    if (offer >= weight[own]) return;
                    weight[own] = offer;
                    lightest[own] = {stop, other, length};
                });
            floor[stop] = weight[own];
        }
        // A cycle of lightest edges has equal weights, so it does not matter which of them is dropped.
        for (const Edge& edge : lightest) {
            if (sets.unite(edge.a, edge.b)) tree.push_back(edge);
        }
    }
    return tree;
}

}  // namespace

std::optional<std::vector<Edge>> stop_tree(const Distances& distances, const std::vector<double>& prices,
                                           Control& control) {
    const bool indexed = distances.has_positions() && distances.size() > model_tuning::kLargestDenseTree;
    return indexed ? boruvka(distances, prices, control) : prim(distances, prices, control);
}

}  // namespace emvrp
