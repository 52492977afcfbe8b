#include "search/tour/decomposition.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "model/neighbours.hpp"
#include "search/tour/local_search.hpp"
#include "search/tour/tuning.hpp"
#include "support/sorting.hpp"

namespace emvrp::search::tour {
namespace {

// The positions from `first` to `last`. Its ends and its set of nodes are fixed, so its energy is independent of the
// order in any other subpath.
struct Subpath {
    int first = 0;
    int last = 0;
    double mass_after = 0;

    [[nodiscard]] int legs() const { return last - first; }
};

struct Annealing {
    double kicks_per_node = 0;
    double temperature = 0;
};

// Searches the subpath with only the legs after these positions free. Returns its nodes in an order that is no worse.
std::optional<Order> solve_subproblem(const PathProblem& problem, const Order& order, Subpath subpath,
                                      std::vector<int> free_legs, Annealing annealing, Rng& rng, Control& control) {
    std::ranges::sort(free_legs);
    remove_duplicates(free_legs);
    if (count(free_legs) < 3 || control.stopped()) return std::nullopt;
    std::vector<int> positions;
    PathProblem part = problem.contracted(order, subpath.first, subpath.last, subpath.mass_after, free_legs, positions);
    if (!part.find_candidates(annealing.kicks_per_node < tuning::kQuickBelowKicksPerNode, control)) return std::nullopt;
    LocalSearch search(part, control);
    search.descend_from(sequence(0, part.size()), rng);
    const Tour descended = search.tour();
    search.anneal(static_cast<int>(annealing.kicks_per_node * count(free_legs)), annealing.temperature, rng);
    const Tour& best = search.tour().cost() < descended.cost() ? search.tour() : descended;

    Order expanded;
    expanded.reserve(subpath.legs() + 1);
    int previous = -1;
    for (const int node : best.order()) {
        if (previous >= 0 && part.is_fixed(previous, node)) {
            const int step = previous < node ? 1 : -1;
            for (int position = positions[previous] + step; position != positions[node]; position += step)
                expanded.push_back(order[position]);
        }
        expanded.push_back(order[positions[node]]);
        previous = node;
    }
    // The contraction is not exact for the reversed portions of a directed problem, so the result may be worse.
    const auto present = std::span(order).subspan(subpath.first, expanded.size());
    if (part.is_directed() && problem.cost(expanded, subpath.mass_after) > problem.cost(present, subpath.mass_after))
        return std::nullopt;
    return expanded;
}

// Bisects the nodes recursively, by which of two distant nodes they are nearer to. This needs no coordinates.
void split_into_regions(const Distances& distances, std::span<int> nodes, int parts, Rng& rng,
                        std::vector<std::span<int>>& regions) {
    if (parts <= 1) {
        regions.push_back(nodes);
        return;
    }
    const auto random_node = [&] { return nodes[rng.below(count(nodes))]; };
    const auto far_from = [&](int node) {
        const std::array sample{random_node(), random_node(), random_node()};
        return std::ranges::max(sample, {}, [&](int other) { return distances.shorter_direction(node, other); });
    };
    const int u = far_from(random_node());
    const int v = far_from(u);
    std::vector<std::pair<double, int>> keyed;
    keyed.reserve(nodes.size());
    for (const int node : nodes) keyed.emplace_back(distances.bisector_offset(node, u, v), node);
    sort_keyed(keyed);
    std::ranges::transform(keyed, nodes.begin(), &std::pair<double, int>::second);
    const std::size_t middle = nodes.size() * (parts / 2) / parts;
    split_into_regions(distances, nodes.first(middle), parts / 2, rng, regions);
    split_into_regions(distances, nodes.subspan(middle), parts - parts / 2, rng, regions);
}

// Improves one region of the subpath after another. It writes only between the subpath's ends.
void improve_subpath(const PathProblem& problem, Order& order, Subpath subpath, Annealing annealing, Rng& rng,
                     Control& control) {
    if (subpath.legs() < 3 || control.stopped()) return;
    std::vector<int> nodes(order.begin() + subpath.first + 1, order.begin() + subpath.last);
    std::vector<std::span<int>> regions;
    split_into_regions(problem.distances, nodes, 1 + count(nodes) / tuning::kRegionNodes, rng, regions);
    std::vector<bool> in_region(problem.size());
    for (const std::span<int> region : regions) {
        if (control.stopped()) return;
        for (const int node : region) in_region[node] = true;
        std::vector<int> free_legs;
        for (int position = subpath.first; position < subpath.last; ++position) {
            if (in_region[order[position]] || in_region[order[position + 1]]) free_legs.push_back(position);
        }
        for (const int node : region) in_region[node] = false;
        if (const auto improved = solve_subproblem(problem, order, subpath, free_legs, annealing, rng, control))
            std::copy(improved->begin() + 1, improved->end() - 1, order.begin() + subpath.first + 1);
    }
}

// Cuts the tour into about `parts` subpaths at a random offset, and improves them in parallel.
void improve_subpaths(const PathProblem& problem, Order& order, int parts, Annealing annealing, Rng& rng,
                      Control& control) {
    const int length = std::min(tuning::kMaxSubpathNodes, problem.last() / parts + 1);
    std::vector<Subpath> subpaths;
    double mass = problem.final_mass;
    int last = problem.last();
    for (int first = last - 1 - rng.below(length); last > 0; first -= length) {
        subpaths.push_back({.first = std::max(first, 0), .last = last, .mass_after = mass});
        for (; last > subpaths.back().first; --last) mass += problem.demands[order[last]];
    }
    stable_sort_descending_by(subpaths, &Subpath::legs);  // This balances the threads.
    const std::uint64_t seed = rng.next();
    control.for_each(count(subpaths), [&](int index, int /*thread*/) {
        Rng task_rng(seed + index);
        improve_subpath(problem, order, subpaths[index], annealing, task_rng, control);
    });
}

// Draws the legs that decide the coarse order: long ones, and those where distant parts of the tour pass each other.
std::vector<int> draw_coarse_legs(const PathProblem& problem, const Order& order, const Neighbours& neighbours,
                                  Rng& rng) {
    const int last = problem.last();
    std::vector<int> position_of(problem.size());
    for (int position = 0; position <= last; ++position) position_of[order[position]] = position;
    std::vector<std::pair<double, int>> longest_first;  // by a length with a random factor
    longest_first.reserve(last);
    for (int position = 0; position < last; ++position)
        longest_first.emplace_back(-problem.leg(order[position], order[position + 1]) * rng.uniform(), position);
    const int long_legs = std::min(last, tuning::kCoarseLongLegs);
    std::ranges::partial_sort(longest_first, longest_first.begin() + long_legs);

    std::vector<int> free_legs{0, last - 1};
    const auto free_both_legs = [&](int position) {
        if (position > 0) free_legs.push_back(position - 1);
        if (position < last) free_legs.push_back(position);
    };
    const auto free_if_tour_passes_again = [&](int position) {
        const auto separation = [&](int node) { return std::abs(position_of[node] - position); };
        const int neighbour = std::ranges::max(neighbours[order[position]], {}, separation);
        if (separation(neighbour) < last / tuning::kDistantDivisor) return;
        free_both_legs(position);
        free_both_legs(position_of[neighbour]);
    };
    for (int i = 0; i < long_legs; ++i) free_legs.push_back(longest_first[i].second);
    for (const int position : {0, last}) free_if_tour_passes_again(position);
    for (int draw = 0; draw < last && count(free_legs) < tuning::kCoarseFreeLegs; ++draw)
        free_if_tour_passes_again(rng.below(last));
    return free_legs;
}

constexpr int kCoarseTasks = 2;

// Solves independent draws of the coarse problem in parallel, and keeps the best.
void improve_coarse_order(const PathProblem& problem, Order& order, const Neighbours& neighbours, Rng& rng,
                          Control& control) {
    constexpr Annealing annealing{tuning::kCoarseKicksPerNode, tuning::kCoarseTemperature};
    const Subpath whole{.first = 0, .last = problem.last(), .mass_after = problem.final_mass};
    std::array<std::optional<Order>, kCoarseTasks> results;
    const std::uint64_t seed = rng.next();
    control.for_each(kCoarseTasks, [&](int index, int /*thread*/) {
        Rng task_rng(seed + index);
        std::vector<int> free_legs = draw_coarse_legs(problem, order, neighbours, task_rng);
        results[index] = solve_subproblem(problem, order, whole, std::move(free_legs), annealing, task_rng, control);
    });
    for (auto& result : results) {
        if (result && problem.cost(*result) < problem.cost(order)) order = std::move(*result);
    }
}

}  // namespace

void improve_by_decomposition(const PathProblem& problem, Order& order, const OnImprovement& on_improvement,
                              Budget& budget, Rng& rng) {
    using namespace tuning;
    Control& control = budget.control();
    budget.restart_clock();
    std::optional<Neighbours> neighbours;
    const double nodes = problem.size();
    const double coarse_step_work =
        kCoarseTasks * (kCoarseFreeLegs * (kCoarseKicksPerNode + 1) + kCoarseWorkPerNode * nodes);
    for (int round = 0; !budget.exhausted(); ++round) {
        // The first rounds are short, so that a run that ends early has been everywhere. Later, wide rounds with many
        // subpaths give the threads work. No move joins two subpaths, so every other round is a short one with two.
        const bool is_early = round < kFirstWideRound;
        const bool is_wide = !is_early && (round - kFirstWideRound) % 2 == 0;
        const double left_per_node = budget.left() / nodes;
        const double full_kicks = std::min(kBaseKicksPerNode + left_per_node / kRounds, kKickGrowth * round * round);
        const double kicks = std::min(left_per_node, is_early || is_wide ? full_kicks : kNarrowRoundShare * full_kicks);
        const double temperature =
            std::min(kMaxRegionTemperature, kTemperaturePerKick * kicks) * (1 - budget.progress());
        const int subpaths = is_wide ? task_count(nodes, kMinSubpathNodes) : 2;
        improve_subpaths(problem, order, subpaths, {kicks, temperature}, rng, control);
        budget.spend(nodes * (kicks + kRoundWorkPerNode));

        // The coarse order matters more if the load is heavy, and is best changed early.
        if (!neighbours) neighbours.emplace(problem.distances, kCoarseNeighbours, control);
        const double coarse_share =
            kCoarseShare * (kCoarseBaseLoadShare + problem.load_share) * (1 - budget.progress());
        const double coarse_work = coarse_share * nodes * (kicks + kCoarseKicksPerNode);
        for (int step = 0; step * coarse_step_work < coarse_work; ++step) {
            if (!neighbours->complete() || budget.exhausted()) break;
            improve_coarse_order(problem, order, *neighbours, rng, control);
            budget.spend(coarse_step_work);
        }
        on_improvement(order);
    }
}

}  // namespace emvrp::search::tour
