#include "bound/walks/cuts.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <unordered_set>

#include "bound/tuning.hpp"

namespace emvrp::bound {
namespace {

using Flows = std::vector<std::vector<std::pair<int, double>>>;  // between stops, both directions together

struct GrownSet {
    double violation = -kInfinity;
    int size = 0;
    int entries = 1;
    std::uint64_t hash = 0;
};

Flows flows_of(const Master& master, int size) {
    Flows flows(size);
    const auto add = [&](int a, int b, double weight) {
        auto found = std::ranges::find(flows[a], b, &std::pair<int, double>::first);
        if (found == flows[a].end()) found = flows[a].insert(found, {b, 0});
        found->second += weight;
    };
    for (const Master::Column& column : master.columns()) {
        for (int at = 1; column.weight > 0 && at < count(column.walk); ++at) {
            add(column.walk[at - 1], column.walk[at], column.weight);
            add(column.walk[at], column.walk[at - 1], column.weight);
        }
    }
    return flows;
}

// Grows a set by the stop most strongly tied to it, and notes the most violated size in each doubling.
std::vector<GrownSet> grow(const Instance& instance, const Flows& flows, int largest, std::vector<int>& members,
                           double& work) {
    std::vector<double> tie(flows.size(), 0);
    std::vector<int> frontier = std::exchange(members, {});
    std::vector<GrownSet> best(std::bit_width(static_cast<unsigned>(largest)) + 1);
    double entered = 0;
    double deliveries = 0;
    double pickups = 0;
    std::uint64_t hash = 0;
    while (!frontier.empty() && count(members) < largest) {
        const auto strongest = std::ranges::max_element(frontier, {}, [&](int stop) { return tie[stop]; });
        const int stop = std::exchange(*strongest, frontier.back());
        frontier.pop_back();
        members.push_back(stop);
        entered += 1 - std::exchange(tie[stop], -kInfinity);
        deliveries += instance.deliveries[stop];
        pickups += instance.pickups[stop];
        hash += mix(stop);
        for (const auto& [other, flow] : flows[stop]) {
            if (tie[other] == 0) frontier.push_back(other);
            tie[other] += flow;
        }
        const double loads = instance.sole_type().capacity.fewest_parts(std::max(deliveries, pickups), instance.size());
        const int entries =
            instance.vehicles == 1 ? 1 : std::max(1, static_cast<int>(std::min<double>(loads, count(members))));
        GrownSet& own = best[std::bit_width(members.size())];
        if (count(members) > 1 && entries - entered > own.violation)
            own = {entries - entered, count(members), entries, hash};
        work += tuning::seconds::kScannedStop * count(frontier) + tuning::seconds::kCutMember;
    }
    return best;
}

// One vehicle first enters a set while all of the set's demand is still aboard, so later entries do not
// count.
double early_entries(const WalkModel& model, const Master& master, const Cut& cut, double& work) {
    std::vector<char> inside(model.view.size, 0);
    for (const int stop : cut.stops) inside[stop] = 1;
    double entries = 0;
    for (const Master::Column& column : master.columns()) {
        if (column.weight < tuning::kLeastCutWeight) continue;
        int level = model.levels.total;
        int from = 0;
        int times = 0;
        for (const int stop : column.walk) {
            if (level < cut.level) break;
            times += inside[stop] > inside[from] ? 1 : 0;
            level -= model.levels.units[from = stop];
        }
        entries += times * column.weight;
        work += tuning::seconds::kScannedStop * count(column.walk);
    }
    return entries;
}

}  // namespace

std::vector<Cut> violated_cuts(const WalkModel& model, const Master& master, int wanted, Rng& rng, double& work) {
    const int size = model.view.size;
    const bool single = model.view.single;
    const Flows flows = flows_of(master, size);
    std::unordered_set<std::uint64_t> known;
    for (const Cut& cut : model.cuts) {
        known.insert(std::accumulate(cut.stops.begin(), cut.stops.end(), std::uint64_t{0},
                                     [](std::uint64_t hash, int stop) { return hash + mix(stop); }));
    }
    std::vector<int> seeds = sequence(1, size);
    rng.shuffle(seeds);
    seeds.resize(std::min(size - 1, tuning::kMostCutSeeds));
    std::vector<std::pair<double, Cut>> found;
    for (const int seed : seeds) {
        std::vector<int> members{seed};
        for (const GrownSet& set :
             grow(model.view.instance, flows, std::min(size - 2, tuning::kLargestCut), members, work)) {
            if (set.violation < (single ? tuning::kWorthChecking : tuning::kWorthAdding) ||
                !known.insert(set.hash).second)
                continue;
            Cut cut{{members.begin(), members.begin() + set.size}, set.entries};
            for (const int stop : cut.stops) cut.level += single ? model.levels.units[stop] : 0;
            const double violation = single ? 1 - early_entries(model, master, cut, work) : set.violation;
            if (violation > tuning::kWorthAdding)
                found.emplace_back(violation / std::pow(set.size, tuning::kCutSizePower), std::move(cut));
        }
    }
    // Sets that are nearly the same would only share one price between them.
    std::ranges::stable_sort(found, std::greater(), &std::pair<double, Cut>::first);
    std::vector<Cut> cuts;
    for (auto& [violation, cut] : found) {
        std::vector<char> inside(size, 0);
        for (const int stop : cut.stops) inside[stop] = 1;
        const int own_size = count(cut.stops);
        const auto alike = [&](const Cut& other) {
            const auto shared = std::ranges::count_if(other.stops, [&](int stop) { return inside[stop] != 0; });
            return static_cast<double>(shared) > tuning::kSameCut * std::max(count(other.stops), own_size);
        };
        if (std::ranges::none_of(cuts, alike)) cuts.push_back(std::move(cut));
        if (count(cuts) == wanted) break;
    }
    return cuts;
}

}  // namespace emvrp::bound
