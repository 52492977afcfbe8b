#include "bound/branch_cut_price/separation.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>

#include "bound/branch_cut_price/tuning.hpp"
#include "bound/set_growth.hpp"
#include "support/sorting.hpp"

namespace emvrp::bound::bcp {
namespace {

using namespace tuning;

// The loads of a growing set of stops in every load dimension, without the stops that may be skipped.
class RequiredLoads {
public:
    explicit RequiredLoads(const Instance& instance) : instance_(instance) {
        for (int dimension = 0; dimension < count(instance.load_dimensions); ++dimension) {
            const auto capacity = [&](const VehicleType& type) { return type.load_limits[dimension].maximum(); };
            const VehicleType& largest = *std::ranges::max_element(instance.types, {}, capacity);
            totals_.push_back({.largest_capacity = largest.load_limits[dimension]});
        }
    }

    void add(int stop) {
        if (instance_.skip_cost(stop) < kInfinity) return;
        ++stops_;
        for (int dimension = 0; dimension < count(totals_); ++dimension) {
            totals_[dimension].deliveries += instance_.load_dimensions[dimension].deliveries[stop];
            totals_[dimension].pickups += instance_.load_dimensions[dimension].pickups[stop];
        }
    }

    [[nodiscard]] int min_routes() const {
        double routes = 1;
        for (const Total& total : totals_) {
            const double load = std::max(total.deliveries, total.pickups);
            routes = std::max(routes, total.largest_capacity.min_bins(load, instance_.size()));
        }
        return static_cast<int>(std::min<double>(routes, stops_));
    }

private:
    struct Total {
        Limit largest_capacity;
        double deliveries = 0;
        double pickups = 0;
    };

    const Instance& instance_;
    std::vector<Total> totals_;  // for each load dimension
    int stops_ = 0;
};

// The left-hand side of the subset-row cut, with full memory, on a set of stops that changes one stop at a time.
class PairCounter {
public:
    PairCounter(const FractionalSolution& solution, int size)
        : solution_(solution), routes_at_(size), visits_(solution.size(), 0) {
        for (int route = 0; route < count(solution); ++route) {
            for (const int stop : solution[route].route->stops) routes_at_[stop].push_back(route);
        }
    }

    // A visit completes a pair if the route has an odd number of other visits to the set.
    void add(int stop) {
        for (const int route : routes_at_[stop]) {
            const int pairs_gained = visits_[route] % 2;
            ++visits_[route];
            pairs_ += pairs_gained * solution_[route].value;
        }
        steps_ += count(routes_at_[stop]) + 2;
    }
    void remove(int stop) {
        for (const int route : routes_at_[stop]) {
            --visits_[route];
            const int pairs_lost = visits_[route] % 2;
            pairs_ -= pairs_lost * solution_[route].value;
        }
    }
    [[nodiscard]] double pairs() const { return pairs_; }
    [[nodiscard]] double steps() const { return steps_; }

    // The stops that share a route with this one, but are not on exactly the same routes, in ascending order.
    [[nodiscard]] std::vector<int> partners_of(int stop) const {
        NodeSet on_same_route;
        for (const int route : routes_at_[stop])
            on_same_route = on_same_route | NodeSet::of(solution_[route].route->stops);
        std::vector<int> partners;
        on_same_route.for_each([&](int other) {
            if (routes_at_[other] != routes_at_[stop]) partners.push_back(other);
        });
        return partners;
    }

private:
    const FractionalSolution& solution_;
    std::vector<std::vector<int>> routes_at_;  // for each stop, once for each visit
    std::vector<int> visits_;                  // for each route, to the set
    double pairs_ = 0;
    double steps_ = 0;  // of work
};

// Greedily adds the two partners that raise the left-hand side most. The set's score is its discounted violation.
ViolatedSet extended_to_five(PairCounter& counter, std::vector<int> stops,
                             const std::vector<std::vector<int>>& partners) {
    NodeSet candidates;
    for (const int stop : stops) {
        candidates = candidates | NodeSet::of(partners[stop]);
        counter.add(stop);
    }
    while (count(stops) < 5) {
        double best_pairs = -kInfinity;
        int best_stop = 0;
        (candidates & ~NodeSet::of(stops)).for_each([&](int stop) {
            counter.add(stop);
            if (counter.pairs() >= best_pairs) {
                best_pairs = counter.pairs();
                best_stop = stop;
            }
            counter.remove(stop);
        });
        if (best_stop == 0) break;
        stops.push_back(best_stop);
        counter.add(best_stop);
    }
    const double violation = count(stops) == 5 ? counter.pairs() - 2 : 0;
    for (const int stop : stops) counter.remove(stop);
    return {violation * kFiveRowDiscount, std::move(stops)};
}

// Tries each stop with each two of its partners, and extends an even sample of the promising triples to five stops.
std::vector<ViolatedSet> violated_subsets(const FractionalSolution& solution, int size, Effort& effort) {
    PairCounter counter(solution, size);
    std::vector<std::vector<int>> partners(size);
    for (int stop = 1; stop < size; ++stop) partners[stop] = counter.partners_of(stop);
    std::vector<ViolatedSet> sets;
    for (int first = 1; first < size && !effort.control().stopped(); ++first) {
        counter.add(first);
        const auto end = partners[first].end();
        for (auto second = std::ranges::upper_bound(partners[first], first); second != end; ++second) {
            counter.add(*second);
            for (auto third = second + 1; third != end; ++third) {
                counter.add(*third);
                const double violation = counter.pairs() - 1;
                if (counter.pairs() > kPromisingTriple) sets.push_back({violation, {first, *second, *third}});
                counter.remove(*third);
            }
            counter.remove(*second);
        }
        counter.remove(first);
    }
    stable_sort_descending_by(sets, &ViolatedSet::violation);
    const int triples = count(sets);
    const int stride = 1 + triples / (kExtendedTriplesPerStop * size);
    for (int index = 0; index < triples; index += stride)
        sets.push_back(extended_to_five(counter, sets[index].stops, partners));
    std::erase_if(sets, [](const ViolatedSet& set) { return set.violation < kMinSubsetRowViolation; });
    effort.spend(counter.steps() * seconds::kSubsetRowStep);
    return sets;
}

// The least memory with which every pair of visits in the solution counts: the stops between the two visits of each.
NodeSet least_memory(const NodeSet& stops, const FractionalSolution& solution) {
    NodeSet memory = stops;
    for (const auto& [route, value] : solution) {
        NodeSet between;
        bool has_unpaired_visit = false;
        for (const int stop : route->stops) {
            if (stops.has(stop)) {
                if (has_unpaired_visit) memory = memory | std::exchange(between, {});
                has_unpaired_visit = !has_unpaired_visit;
            } else if (has_unpaired_visit) {
                between.add(stop);
            }
        }
    }
    return memory;
}

}  // namespace

int min_routes_for(const Instance& instance, const std::vector<int>& stops) {
    RequiredLoads load(instance);
    for (const int stop : stops) load.add(stop);
    return load.min_routes();
}

std::vector<Constraint> separate_capacity_cuts(const Instance& instance, const FractionalSolution& solution,
                                               int max_cuts, Effort& effort) {
    std::map<std::pair<int, int>, double> edge_flows;
    std::vector<double> visits(instance.size(), 0);
    for (const auto& [route, value] : solution) {
        const Stops& stops = route->stops;
        for (int position = 0; position < count(stops); ++position) {
            visits[stops[position]] += value;
            if (position > 0) edge_flows[std::minmax(stops[position - 1], stops[position])] += value;
        }
    }
    SetGrowth growth(instance.size());
    for (const auto& [edge, flow] : edge_flows) growth.add_flow(edge.first, edge.second, flow);

    const RequiredLoads no_load(instance);
    std::unordered_set<std::uint64_t> seen;
    std::vector<ViolatedSet> violated;
    for (int seed = 1; seed < instance.size(); ++seed) {
        RequiredLoads load = no_load;
        double visits_to_set = 0;
        for (growth.restart(seed); growth.grow();) {
            const int stop = growth.members().back();
            load.add(stop);
            visits_to_set += visits[stop];
            const double entries = visits_to_set - growth.inner_flow();
            const double violation = load.min_routes() - entries;
            if (violation > kMinCapacityViolation && seen.insert(growth.hash()).second)
                violated.push_back({violation, growth.members()});
        }
    }
    effort.spend(seconds::kSetGrowthStep * instance.stops * instance.stops / 2);

    std::vector<Constraint> cuts;
    for (const std::vector<int>& stops : distinct_sets(std::move(violated), instance.size(), max_cuts, kMaxCutOverlap))
        cuts.push_back(Constraint::entering(NodeSet::of(stops), min_routes_for(instance, stops), kInfinity));
    return cuts;
}

std::vector<Constraint> separate_subset_row_cuts(const Instance& instance, const FractionalSolution& solution,
                                                 int max_cuts, bool limited_memory, Effort& effort) {
    std::vector<ViolatedSet> violated = violated_subsets(solution, instance.size(), effort);
    stable_sort_descending_by(violated, &ViolatedSet::violation);

    // The most violated sets overlap heavily, so each stop may be in only a few of the cuts.
    const double max_uses = 1 + kStopUsesPerCut * max_cuts / instance.size();
    std::vector<int> uses(instance.size(), 0);
    std::vector<Constraint> cuts;
    for (const auto& [violation, members] : violated) {
        if (count(cuts) >= max_cuts) break;
        const NodeSet stops = NodeSet::of(members);
        if (std::ranges::any_of(members, [&](int stop) { return uses[stop] >= max_uses; })) continue;
        if (std::ranges::find(cuts, stops, &Constraint::stops) != cuts.end()) continue;
        for (const int stop : members) ++uses[stop];
        cuts.push_back(Constraint::subset_row(stops, limited_memory ? least_memory(stops, solution) : ~NodeSet()));
    }
    return cuts;
}

}  // namespace emvrp::bound::bcp
