#include "bound/branch_cut_price/branching.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "bound/branch_cut_price/tuning.hpp"
#include "support/sorting.hpp"
#include "support/spanning_tree.hpp"

namespace emvrp::bound::bcp {
namespace {

constexpr double kIntegralityTolerance = 1e-6;
constexpr double kMaxImportance = 1e100;  // keeps an infinite length from hiding the fractionality

double fractionality(double value) { return std::abs(value - std::round(value)); }

// The length of an edge in its shorter direction. A forbidden one counts as the longest.
double edge_length(const Instance& instance, int a, int b) {
    return std::min(instance.distances.shorter_direction(a, b), instance.distances.longest());
}

std::array<Constraint, 2> children_of(Constraint arcs, double value) {
    arcs.is_branch = true;
    Constraint down = arcs;
    down.lower = -kInfinity;
    down.upper = std::floor(value);
    Constraint up = arcs;
    up.lower = std::ceil(value);
    up.upper = kInfinity;
    return {down, up};
}

}  // namespace

// The clusters are those of single linkage, which Kruskal's algorithm finds. The further one is from the next, the more
// each entry into it costs, so that distance is its importance.
Brancher::Brancher(const Instance& instance) : instance_(instance) {
    std::vector<Edge> edges;
    std::vector<NodeSet> members(instance.size());
    for (int stop = 1; stop < instance.size(); ++stop) {
        members[stop].add(stop);
        for (int other = 1; other < stop; ++other) edges.push_back({stop, other, edge_length(instance, stop, other)});
    }
    stable_sort_by(edges, &Edge::length);
    DisjointSets sets(instance.size());
    for (const auto& [a, b, length] : edges) {
        const std::array linked{members[sets.find(a)], members[sets.find(b)]};
        if (!sets.unite(a, b)) continue;
        for (const NodeSet& cluster : linked) {
            if (cluster.size() > 2)
                clusters_.push_back({.arcs = Constraint::arc_flow(~cluster, cluster), .importance = length});
        }
        members[sets.find(a)] = linked[0] | linked[1];
    }
}

std::vector<std::vector<Brancher::Candidate>> Brancher::candidates_by_kind(const RestrictedMaster& master) const {
    const NodeSet depot = NodeSet().with(0);
    std::vector<Candidate> vehicles{{.arcs = Constraint::arc_flow(depot, ~depot)}};
    if (instance_.has(Feature::several_types)) {
        for (const VehicleType& type : instance_.types)
            vehicles.push_back({.arcs = Constraint::arc_flow(depot, ~depot, type.index)});
    }

    std::set<std::tuple<int, int, int>> driven;  // from, to and type
    for (const auto& [route, value] : master.solution()) {
        int from = 0;
        for (const int stop : route->stops) {
            driven.emplace(from, stop, route->type);
            from = stop;
        }
        driven.emplace(from, 0, route->type);
    }
    std::set<std::pair<int, int>> seen_edges;
    std::set<std::pair<int, int>> seen_visits;
    std::vector<Candidate> edges;
    std::vector<Candidate> visits;
    std::vector<Candidate> arcs;
    for (const auto& [from, to, type] : driven) {
        const NodeSet source = NodeSet().with(from);
        const NodeSet target = NodeSet().with(to);
        const NodeSet ends = source | target;
        const double length = edge_length(instance_, from, to);
        if (seen_edges.insert(std::minmax(from, to)).second)
            edges.push_back({.arcs = Constraint::arc_flow(ends, ends), .importance = std::sqrt(length)});
        if (to != 0 && seen_visits.emplace(to, type).second) {
            visits.push_back({.arcs = Constraint::arc_flow(~target, target, type),
                              .importance = instance_.distances.shorter_direction(0, to)});
        }
        arcs.push_back({.arcs = Constraint::arc_flow(source, target, type), .importance = length});
    }

    std::vector<Candidate> cut_sets;
    for (const Constraint& row : master.constraints()) {
        if (row.kind == Constraint::Kind::arc_flow && !row.is_branch && row.to.size() > 1)
            cut_sets.push_back({.arcs = row});
    }
    return {vehicles, clusters_, edges, visits, cut_sets, arcs};
}

std::optional<std::array<Constraint, 2>> Brancher::choose(RestrictedMaster& master, int tries, double cutoff,
                                                          Effort& effort) const {
    // Keep the fractional candidates of each kind, with the most promising last.
    const FractionalSolution solution = master.solution();
    std::vector<std::vector<Candidate>> kinds = candidates_by_kind(master);
    for (std::vector<Candidate>& kind : kinds) {
        for (Candidate& candidate : kind) candidate.value = left_hand_side(candidate.arcs, solution);
        std::erase_if(
            kind, [](const Candidate& candidate) { return fractionality(candidate.value) < kIntegralityTolerance; });
        stable_sort_by(kind, [](const Candidate& candidate) { return fractionality(candidate.value); });  // for ties
        stable_sort_by(kind, [](const Candidate& candidate) {
            return std::min(candidate.importance, kMaxImportance) * fractionality(candidate.value);
        });
    }

    // The kinds take turns. A candidate's score is the product of the shares of the gap that its children close.
    const auto gain = [&](const Constraint& child) {
        const double rise = master.objective_with(child, effort) - master.objective();
        return std::clamp(rise / (cutoff - master.objective()), tuning::kMinBranchGain, tuning::kMaxBranchGain);
    };
    std::optional<std::array<Constraint, 2>> best;
    double best_score = -1;
    for (int turn = 0; tries > 0 && !std::ranges::all_of(kinds, &std::vector<Candidate>::empty); ++turn) {
        std::vector<Candidate>& kind = kinds[turn % count(kinds)];
        if (kind.empty()) continue;
        if (best && effort.exhausted()) break;
        const std::array<Constraint, 2> children = children_of(kind.back().arcs, kind.back().value);
        kind.pop_back();
        const double down_gain = gain(children[0]);
        const double up_gain = gain(children[1]);
        if (!best || down_gain * up_gain > best_score) {
            best = children;
            best_score = down_gain * up_gain;
        }
        --tries;
    }
    return best;
}

}  // namespace emvrp::bound::bcp
