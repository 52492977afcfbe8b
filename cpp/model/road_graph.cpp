#include "model/road_graph.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <queue>
#include <span>
#include <utility>

namespace emvrp {

// One thread's memory for Dijkstra's algorithm. Ties go to the lower node, so a path does not depend on the targets.
class RoadGraph::Search {
public:
    explicit Search(const RoadGraph& graph) : graph_(graph) {}

    // Ends once all targets are settled. The tree has an entry in entry_of_row for each of them.
    const Tree& run(int origin, std::span<const int> targets, Control& control) {
        states_.assign(graph_.first_out_.size(), {});
        int unsettled = 0;
        for (const int target : targets) {
            if (target != kOffRoad && !std::exchange(states_[target].is_target, true)) ++unsettled;
        }
        if (origin != kOffRoad) settle(origin, unsettled, control);
        tree_.entries.assign(1, {});
        tree_.entry_of_row.clear();
        for (const int target : targets) {
            const bool is_reached = target != kOffRoad && states_[target].weight < kUnreached;
            tree_.entry_of_row.push_back(is_reached ? add_path_to(target) : Tree::kNoPath);
        }
        return tree_;
    }

private:
    static constexpr std::int64_t kUnreached = std::numeric_limits<std::int64_t>::max();

    struct State {
        std::int64_t weight = kUnreached;
        int arc_into = 0;
        int entry = Tree::kNoPath;
        bool is_target = false;
    };

    void settle(int origin, int unsettled, Control& control) {
        using Candidate = std::pair<std::int64_t, int>;
        std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue;
        states_[origin].weight = 0;
        states_[origin].entry = 0;
        queue.emplace(0, origin);
        for (int steps = 1; unsettled > 0 && !queue.empty(); ++steps) {
            if (steps % kQuickSteps == 0 && control.stopped()) return;
            const auto [weight, node] = queue.top();
            queue.pop();
            if (weight > states_[node].weight) continue;
            if (states_[node].is_target) --unsettled;
            for (int out = graph_.first_out_[node]; out < graph_.first_out_[node + 1]; ++out) {
                const OutArc& arc = graph_.out_arcs_[out];
                State& next = states_[arc.head];
                if (weight + arc.weight >= next.weight) continue;
                next.weight = weight + arc.weight;
                next.arc_into = arc.arc;
                queue.emplace(next.weight, arc.head);
            }
        }
    }

    // Walks back to a node that is in the tree already, and adds the nodes after it. Returns the target's entry.
    int add_path_to(int target) {
        branch_.clear();
        int node = target;
        for (; states_[node].entry == Tree::kNoPath; node = graph_.tails_[states_[node].arc_into])
            branch_.push_back(node);
        int entry = states_[node].entry;
        for (; !branch_.empty(); branch_.pop_back()) {
            State& state = states_[branch_.back()];
            tree_.entries.push_back({.parent = entry, .arc = state.arc_into});
            entry = state.entry = count(tree_.entries) - 1;
        }
        return entry;
    }

    const RoadGraph& graph_;
    std::vector<State> states_;  // for each node
    std::vector<int> branch_;
    Tree tree_;
};

RoadGraph::RoadGraph(std::vector<int> tails, const std::vector<int>& heads, const std::vector<int>& weights,
                     std::vector<int> origins, std::vector<int> destinations)
    : tails_(std::move(tails)),
      out_arcs_(tails_.size()),
      origins_(std::move(origins)),
      destinations_(std::move(destinations)) {
    int last_node = 0;
    for (int arc = 0; arc < count(tails_); ++arc) last_node = std::max({last_node, tails_[arc], heads[arc]});
    for (int row = 0; row < rows(); ++row) last_node = std::max({last_node, origins_[row], destinations_[row]});

    // A counting sort groups the arcs by their tails.
    first_out_.assign(last_node + 2, 0);
    for (const int tail : tails_) ++first_out_[tail + 1];
    std::partial_sum(first_out_.begin(), first_out_.end(), first_out_.begin());
    std::vector<int> next_free = first_out_;
    for (int arc = 0; arc < count(tails_); ++arc)
        out_arcs_[next_free[tails_[arc]]++] = {.head = heads[arc], .weight = weights[arc], .arc = arc};
}

void RoadGraph::for_each_tree(Control& control, const std::function<void(int, const Tree&)>& visit) const {
    std::vector<Search> searches(control.threads(), Search(*this));
    control.for_each(rows(), [&](int row, int thread) {
        if (!control.stopped()) visit(row, searches[thread].run(origins_[row], destinations_, control));
    });
}

std::vector<RoadGraph::Path> RoadGraph::paths(const std::vector<int>& from, const std::vector<int>& to,
                                              Control& control) const {
    std::vector<Path> paths(from.size());
    std::vector<Search> searches(control.threads(), Search(*this));
    control.for_each(count(from), [&](int leg, int thread) {
        if (control.stopped()) return;
        const Tree& tree = searches[thread].run(origins_[from[leg]], std::span(&destinations_[to[leg]], 1), control);
        if (tree.entry_of_row.front() == Tree::kNoPath) return;
        std::vector<int>& arcs = paths[leg].emplace();
        for (const Tree::Entry& entry : std::span(tree.entries).subspan(1)) arcs.push_back(entry.arc);
    });
    return paths;
}

RoadGraph::Survey RoadGraph::survey(const std::vector<double>& arc_lengths, Control& control) const {
    const auto size = static_cast<std::size_t>(rows());
    Survey survey{.lengths = std::vector<double>(size * size, kInfinity), .is_used = {}};
    std::vector<std::atomic<bool>> is_used(tails_.size());
    for_each_tree(control, [&](int row, const Tree& tree) {
        std::vector<double> lengths(tree.entries.size());
        for (int entry = 1; entry < count(lengths); ++entry) {
            const auto [parent, arc] = tree.entries[entry];
            lengths[entry] = lengths[parent] + arc_lengths[arc];
            if (!is_used[arc].load(std::memory_order_relaxed)) is_used[arc] = true;
        }
        for (std::size_t to = 0; to < size; ++to) {
            if (tree.entry_of_row[to] != Tree::kNoPath)
                survey.lengths[row * size + to] = lengths[tree.entry_of_row[to]];
        }
    });
    survey.is_used.assign(is_used.begin(), is_used.end());
    return survey;
}

}  // namespace emvrp
