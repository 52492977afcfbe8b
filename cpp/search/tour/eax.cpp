#include "search/tour/eax.hpp"

#include <algorithm>
#include <cmath>

#include "search/tour/tuning.hpp"
#include "support/portable_math.hpp"

namespace emvrp::search::tour {
namespace {

constexpr int kPredecessor = 0;
constexpr int kSuccessor = 1;
constexpr int kParentA = 0;
constexpr int kParentB = 1;
constexpr int kNoLink = -1;

void set_links(const Order& order, std::vector<std::array<int, 2>>& links) {
    int previous = order.back();
    for (const int node : order) {
        links[previous][kSuccessor] = node;
        links[node][kPredecessor] = previous;
        previous = node;
    }
}

// Replaces a neighbour of a node, in the preferred slot if it is there and otherwise in the other.
void replace_link(std::array<int, 2>& links, int preferred_slot, int old_node, int new_node) {
    links[links[preferred_slot] == old_node ? preferred_slot : 1 - preferred_slot] = new_node;
}

// One of the slots that are in use, if there is any.
int random_slot(const std::array<int, 2>& links, Rng& rng) {
    if (links[0] == kNoLink) return 1;
    return links[1] == kNoLink ? 0 : rng.below(2);
}

}  // namespace

EdgeFrequencies::EdgeFrequencies(int nodes, int population)
    : position_(nodes), entries_(nodes), entropy_(population + 2, 0) {
    for (int frequency = 1; frequency < count(entropy_); ++frequency) {
        const double share = static_cast<double>(frequency) / population;
        entropy_[frequency] = -share * portable_log(share);
    }
}

void EdgeFrequencies::add(int u, int v, int sign) {
    auto& entries = entries_[std::min(u, v)];
    auto entry = std::ranges::find(entries, std::max(u, v), &Entry::node);
    if (entry == entries.end()) entry = entries.insert(entry, {.node = std::max(u, v)});
    entry->frequency += sign;
}

void EdgeFrequencies::add(const Order& order) {
    for (int i = 1; i < count(order); ++i) add(order[i - 1], order[i], 1);
}

void EdgeFrequencies::replace(const Order& old_order, const Order& new_order) {
    const auto add_unshared_edges = [&](const Order& order, const Order& other, int sign) {
        for (int i = 0; i < count(other); ++i) position_[other[i]] = i;
        for (int i = 1; i < count(order); ++i) {
            if (std::abs(position_[order[i]] - position_[order[i - 1]]) != 1) add(order[i - 1], order[i], sign);
        }
    };
    add_unshared_edges(old_order, new_order, -1);
    add_unshared_edges(new_order, old_order, 1);
}

double EdgeFrequencies::entropy_change(int u, int v, int sign) const {
    const auto& entries = entries_[std::min(u, v)];
    const auto entry = std::ranges::find(entries, std::max(u, v), &Entry::node);
    const int frequency = entry == entries.end() ? 0 : entry->frequency;
    return entropy_[std::max(0, frequency + sign)] - entropy_[frequency];
}

Eax::Eax(const PathProblem& problem)
    : problem_(problem),
      unused_{Links(problem.size()), Links(problem.size())},
      walk_index_(problem.size(), {-1, -1}),
      links_(problem.size()),
      slice_at_(problem.size()),
      stamps_(problem.size(), 0) {}

// A random walk takes unused edges from A and B in turn, and splits off an AB-cycle whenever it closes one.
void Eax::find_ab_cycles(Rng& rng) {
    std::vector<int> starts;
    for (int node = 0; node < problem_.size(); ++node) {
        for (int& in_a : unused_[kParentA][node]) {
            for (int& in_b : unused_[kParentB][node]) {
                if (in_a == in_b) in_a = in_b = kNoLink;
            }
        }
        if (unused_[kParentA][node] != std::array{kNoLink, kNoLink}) starts.push_back(node);
    }
    rng.shuffle(starts);
    const auto parent_to_leave_by = [&] { return (count(walk_) - 1) % 2; };
    for (const int start : starts) {
        walk_.assign(1, start);
        walk_index_[start][kParentA] = 0;
        while (true) {
            const int parent = parent_to_leave_by();
            auto& links = unused_[parent][walk_.back()];
            const int next = std::exchange(links[random_slot(links, rng)], kNoLink);
            if (next == kNoLink) break;
            replace_link(unused_[parent][next], kPredecessor, walk_.back(), kNoLink);
            const int earlier = walk_index_[next][1 - parent];
            if (earlier < 0) {
                walk_index_[next][1 - parent] = count(walk_);
                walk_.push_back(next);
                continue;
            }
            // The cycle is the walk from `earlier` on. If that starts with an edge of B, it is rotated by one node.
            const int begin = count(cycle_nodes_);
            const bool rotates = earlier % 2 == kParentB;
            cycle_nodes_.insert(cycle_nodes_.end(), walk_.begin() + (rotates ? earlier + 1 : earlier), walk_.end());
            if (rotates) cycle_nodes_.push_back(next);
            cycles_.emplace_back(begin, count(cycle_nodes_));
            for (; count(walk_) > earlier + 1; walk_.pop_back()) walk_index_[walk_.back()][parent_to_leave_by()] = -1;
        }
        walk_index_[start][kParentA] = -1;
    }
}

// These cycles follow the edges of A forward and those of B backward, so that no slice is ever reversed.
void Eax::find_directed_ab_cycles() {
    Links& a = unused_[kParentA];
    const Links& b = unused_[kParentB];
    for (int start = 0; start < problem_.size(); ++start) {
        if (a[start][kSuccessor] == kNoLink || a[start][kSuccessor] == b[start][kSuccessor]) continue;
        const int begin = count(cycle_nodes_);
        for (int node = start; a[node][kSuccessor] != kNoLink;) {
            const int next = std::exchange(a[node][kSuccessor], kNoLink);
            cycle_nodes_.insert(cycle_nodes_.end(), {node, next});
            node = b[next][kPredecessor];
        }
        cycles_.emplace_back(begin, count(cycle_nodes_));
    }
}

// Makes the offspring a copy of A again.
void Eax::reset_offspring() {
    const int last = problem_.last();
    for (const EdgeChange& change : changes_) {
        for (const int node : {change.u, change.v}) {
            const int position = parent_a_->position(node);
            links_[node][kPredecessor] = parent_a_->node(position == 0 ? last : position - 1);
            links_[node][kSuccessor] = parent_a_->node(position == last ? 0 : position + 1);
        }
    }
    changes_.clear();
    cuts_.assign({-1, last});
}

void Eax::remove_edge(int u, int v) {
    replace_link(links_[u], kSuccessor, v, kNoLink);
    replace_link(links_[v], kPredecessor, u, kNoLink);
    changes_.push_back({.u = u, .v = v, .sign = -1});
    const auto [low, high] = std::minmax({parent_a_->position(u), parent_a_->position(v)});
    if (high == low + 1) cuts_.push_back(low);  // Otherwise the edge was not one of A's.
}

void Eax::add_edge(int from, int to) {
    replace_link(links_[from], kSuccessor, kNoLink, to);
    replace_link(links_[to], kPredecessor, kNoLink, from);
    changes_.push_back({.u = from, .v = to, .sign = 1});
}

// Lists the slices of A that form each subtour, in time that depends only on the cuts. Subtour 0 has the first node.
void Eax::trace_subtours() {
    std::ranges::sort(cuts_);
    remove_duplicates(cuts_);
    const int slices = count(cuts_) - 1;
    for (int slice = 0; slice < slices; ++slice) slice_at_[cuts_[slice] + 1] = slice_at_[cuts_[slice + 1]] = slice;
    is_traced_.assign(slices, 0);
    slices_.clear();
    subtour_begin_.clear();
    for (int first = 0; first < slices; ++first) {
        if (is_traced_[first] != 0) continue;
        subtour_begin_.push_back(count(slices_));
        int previous = first == 0 ? problem_.last() : kNoLink;  // the node from which the trace reaches the exit
        for (int entry = cuts_[first] + 1; is_traced_[slice_at_[entry]] == 0;) {
            const int slice = slice_at_[entry];
            const int exit = entry == cuts_[slice + 1] ? cuts_[slice] + 1 : cuts_[slice + 1];
            is_traced_[slice] = 1;
            slices_.push_back({entry, exit});
            if (exit != entry) previous = parent_a_->node(exit > entry ? exit - 1 : exit + 1);
            const auto& links = links_[parent_a_->node(exit)];
            const int next = directed_ || links[kSuccessor] != previous ? links[kSuccessor] : links[kPredecessor];
            entry = parent_a_->position(next);
            previous = parent_a_->node(exit);
        }
    }
    subtour_begin_.push_back(count(slices_));
}

std::span<const Slice> Eax::subtour(int index) const {
    return {slices_.data() + subtour_begin_[index], slices_.data() + subtour_begin_[index + 1]};
}

int Eax::smallest_subtour() const {
    std::pair smallest{problem_.size(), 0};
    for (int index = 0; index < subtours(); ++index) {
        int nodes = 0;
        for (const Slice slice : subtour(index)) nodes += std::abs(slice.to - slice.from) + 1;
        smallest = std::min(smallest, {nodes, index});
    }
    return smallest.second;
}

// Merges the subtour with another by the exchange of two edges that looks cheapest. Returns false if no candidate of
// its nodes allows one.
bool Eax::merge_subtour(int index) {
    const Tour& tour = *parent_a_;
    ++stamp_;
    subtour_nodes_.clear();
    double length = 0;
    double demand = 0;
    for (const Slice slice : subtour(index)) {
        for (int position = std::min(slice.from, slice.to); position <= std::max(slice.from, slice.to); ++position) {
            const int node = tour.node(position);
            subtour_nodes_.push_back(node);
            stamps_[node] = stamp_;
            demand += problem_.demands[node];
        }
        // The edge to the next slice is taken to be a mean leg.
        length += std::abs(tour.distance_to(slice.to) - tour.distance_to(slice.from)) + tour.length() / problem_.size();
    }
    if (index == 0) length = demand = 0;  // The subtour with the first node is not moved by the merge.

    const auto is_closing_edge = [&](int u, int v) { return std::min(u, v) == 0 && std::max(u, v) == problem_.last(); };
    const double forbidden_length = 2 * problem_.distances.longest() * problem_.size();
    const auto leg = [&](int from, int to) {
        return from == problem_.open_end ? 0 : std::min(problem_.new_leg(from, to), forbidden_length);
    };
    double best_cost = kInfinity;
    std::array<int, 4> best{};  // The edges (p, q) and (r, s) give way to (p, s) and (r, q).
    for (const int u : subtour_nodes_) {
        for (const Candidate& candidate : problem_.candidates_of(u)) {
            const int v = candidate.node;
            if (stamps_[v] == stamp_) continue;
            // To first order, the subtour is driven with the mass at v, and its demand is carried as far as v.
            const int position = tour.position(v);
            const double mass = tour.mass_after(position);
            const double subtour_cost = mass * length + demand * tour.distance_to(position);
            for (int u_slot = 0; u_slot < 2; ++u_slot) {
                for (int v_slot = 0; v_slot < 2; ++v_slot) {
                    if (directed_ && u_slot == v_slot) continue;  // It would reverse one of the subtours.
                    const int beside_u = links_[u][u_slot];
                    const int beside_v = links_[v][v_slot];
                    if (is_closing_edge(u, beside_u) || is_closing_edge(v, beside_v)) continue;
                    const bool from_v_to_u = u_slot == kPredecessor && v_slot == kSuccessor;
                    const auto [p, q, r, s] =
                        from_v_to_u ? std::array{beside_u, u, v, beside_v} : std::array{u, beside_u, beside_v, v};
                    const double cost = subtour_cost + mass * (leg(p, s) + leg(r, q) - leg(p, q) - leg(r, s));
                    if (!(cost < best_cost)) continue;
                    best_cost = cost;
                    best = {p, q, r, s};
                }
            }
        }
    }
    if (best_cost == kInfinity) return false;
    const auto [p, q, r, s] = best;
    remove_edge(p, q);
    remove_edge(r, s);
    add_edge(p, s);
    add_edge(r, q);
    return true;
}

Eax::Result Eax::best_offspring(const Tour& parent_a, const Order& parent_b, const EdgeFrequencies& frequencies,
                                Rng& rng) {
    parent_a_ = &parent_a;
    directed_ = !problem_.distances.symmetric() && rng.chance(tuning::kDirectedRate);
    set_links(parent_a.order(), links_);
    unused_[kParentA] = links_;
    set_links(parent_b, unused_[kParentB]);
    cycle_nodes_.clear();
    cycles_.clear();
    if (directed_) {
        find_directed_ab_cycles();
    } else {
        find_ab_cycles(rng);
    }
    rng.shuffle(cycles_);
    cycles_.resize(std::min(count(cycles_), tuning::kMaxOffspring));

    Result result{.move = {}, .offspring_tried = count(cycles_)};
    double best_score = 0;
    for (const auto& [begin, end] : cycles_) {
        reset_offspring();
        for (int i = begin; i < end; i += 2) remove_edge(cycle_nodes_[i], cycle_nodes_[i + 1]);
        for (int i = begin; i < end; i += 2) add_edge(cycle_nodes_[i + 2 < end ? i + 2 : begin], cycle_nodes_[i + 1]);
        trace_subtours();
        while (subtours() > 1 && merge_subtour(smallest_subtour())) trace_subtours();
        if (subtours() > 1 || count(slices_) < 3) continue;  // With fewer than three slices, it is A again.
        const double gain = -parent_a.delta(slices_);
        if (gain <= parent_a.tolerance()) continue;
        double entropy_change = 0;
        for (const auto& [u, v, sign] : changes_) entropy_change += frequencies.entropy_change(u, v, sign);
        const double score = gain / std::max(-entropy_change, tuning::kMinEntropyLoss);
        if (score > best_score) {
            best_score = score;
            result.move = slices_;
        }
    }
    changes_.clear();
    return result;
}

}  // namespace emvrp::search::tour
