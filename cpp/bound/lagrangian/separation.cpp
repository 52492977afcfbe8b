#include "bound/lagrangian/separation.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <memory>
#include <numeric>
#include <unordered_set>

#include "bound/lagrangian/tuning.hpp"
#include "bound/set_growth.hpp"
#include "support/portable_math.hpp"

namespace emvrp::bound::lagrangian {
namespace {

// Each task works on a copy. The copies share the support graph, which has the arcs that carry flow.
class Separator {
public:
    Separator(const Relaxation& relaxation, const ArcFlows& flows)
        : relaxation_(relaxation),
          levels_(relaxation.grid.levels()),
          growth_(relaxation.problem->size),
          arcs_out_(std::make_shared<Adjacency>(relaxation.problem->size)),
          arcs_in_(std::make_shared<Adjacency>(relaxation.problem->size)) {
        for (int stop = 1; stop < relaxation.problem->size; ++stop) {
            const std::vector<Arc>& arcs = relaxation.network[stop].arcs;
            for (int arc = 0; arc < count(arcs); ++arc)
                add_to_support(arc == Vertex::kStartArc ? 0 : stop, arcs[arc].to, flows[stop][arc]);
        }
        for (const Cut& cut : relaxation.cuts) known_sets_.insert(SetGrowth::hash_of(cut.stops));
    }

    // Grows one set, and keeps the most violated of its sizes between each two powers of two.
    void grow_from(int seed, int max_size) {
        struct Prefix {
            double violation = 0;
            int size = 0;
            std::uint64_t hash = 0;
        };
        std::array<Prefix, 32> best_by_bit_width{};
        const std::vector<int>& members = growth_.members();
        CutDemand demand(relaxation_);
        growth_.restart(seed);
        entries_.assign(levels_, 0);
        exits_.assign(levels_, 0);
        while (count(members) < max_size && growth_.grow()) {
            update_boundary(members.back());
            demand.add(members.back());
            const double violation = violation_of(demand);
            Prefix& best = best_by_bit_width[std::bit_width(members.size())];
            if (violation > best.violation) best = {violation, count(members), growth_.hash()};
        }
        for (const auto& [violation, size, hash] : best_by_bit_width) {
            if (size < 2 || violation < tuning::kMinViolation || !known_sets_.insert(hash).second) continue;
            candidates_.push_back({violation, {members.begin(), members.begin() + size}});
        }
        steps_ += count(members);
    }

    std::vector<ViolatedSet> take_candidates() { return std::move(candidates_); }
    [[nodiscard]] double steps() const { return steps_; }

private:
    struct SupportArc {
        int neighbour;
        const float* flows;  // by level
    };
    using Adjacency = std::vector<std::vector<SupportArc>>;

    void add_to_support(int from, int to, const float* flows) {
        const double flow = std::accumulate(flows, flows + levels_, 0.0F);
        if (!(flow > tuning::kMinFlow)) return;
        (*arcs_out_)[from].push_back({to, flows});
        (*arcs_in_)[to].push_back({from, flows});
        if (from != 0 && to != 0) growth_.add_flow(from, to, flow);
    }

    // The new member's arcs to other members no longer cross the boundary, and its other arcs now do.
    void update_boundary(int stop) {
        const auto update = [&](const SupportArc& arc, std::vector<float>& lost, std::vector<float>& gained) {
            if (growth_.contains(arc.neighbour)) {
                for (int level = 0; level < levels_; ++level) lost[level] -= arc.flows[level];
            } else {
                for (int level = 0; level < levels_; ++level) gained[level] += arc.flows[level];
            }
        };
        for (const SupportArc& arc : (*arcs_out_)[stop]) update(arc, entries_, exits_);
        for (const SupportArc& arc : (*arcs_in_)[stop]) update(arc, exits_, entries_);
    }

    // The larger violation of the two inequalities. For each level, the exit-load inequality says that at least as much
    // flow leaves at that level or above as enters at that level plus the demand or above.
    [[nodiscard]] double violation_of(const CutDemand& demand) const {
        const int shift = demand.levels(levels_);
        float entered = 0;
        float exited = 0;
        float exit_load_violation = 0;
        for (int level = levels_ - 1; level >= 0; --level) {
            if (level + shift < levels_) entered += entries_[level + shift];
            exited += exits_[level];
            exit_load_violation = std::max(exit_load_violation, entered - exited);
        }
        return std::max<double>(demand.min_entries() - exited, exit_load_violation);
    }

    const Relaxation& relaxation_;
    int levels_;
    SetGrowth growth_;
    std::shared_ptr<Adjacency> arcs_out_;
    std::shared_ptr<Adjacency> arcs_in_;
    std::unordered_set<std::uint64_t> known_sets_;
    std::vector<float> entries_;  // the flow into the current set, by level
    std::vector<float> exits_;
    std::vector<ViolatedSet> candidates_;
    double steps_ = 0;
};

// Constant load multipliers have the same effect as higher potentials inside the cut, so the potentials take them over.
void remove_inactive_cuts(Relaxation& relaxation, double min_multiplier) {
    std::erase_if(relaxation.cuts, [&](const Cut& cut) {
        const std::vector<Multiplier>& by_level = cut.load_multipliers;
        if (cut.multiplier.value + by_level.back().value - by_level.front().value >= min_multiplier) return false;
        const auto constant = static_cast<float>(by_level[relaxation.grid.max_level / 2].value);
        for (const int stop : cut.stops) {
            const Vertex& vertex = relaxation.network[stop];
            float* first = relaxation.potentials[vertex.first_row];
            for (float& potential : std::span(first, vertex.states() * relaxation.grid.width)) potential += constant;
        }
        return true;
    });
}

// Cuts that share their arcs all respond to the same violation, so each must take a smaller step. A cut's overlap comes
// from the mean number of cuts that its arcs cross, weighted by their flows.
void measure_overlaps(Relaxation& relaxation, const ArcFlows& flows) {
    std::vector<double> crossing_flows(relaxation.cuts.size(), tuning::kMinFlow);
    std::vector<double> weighted_counts = crossing_flows;
    for (int stop = 1; stop < relaxation.problem->size; ++stop) {
        const Vertex& vertex = relaxation.network[stop];
        for (int arc = 0; arc < count(vertex.arcs); ++arc) {
            const std::span<const int> crossings = vertex.crossings_of(arc);
            if (crossings.empty()) continue;
            const double flow = total_flow(flows, stop, arc);
            for (const int crossing : crossings) {
                crossing_flows[cut_of(crossing)] += flow;
                weighted_counts[cut_of(crossing)] += flow * count(crossings);
            }
        }
    }
    for (int cut = 0; cut < count(relaxation.cuts); ++cut)
        relaxation.cuts[cut].overlap = portable_pow(weighted_counts[cut] / crossing_flows[cut], tuning::kOverlapPower);
}

}  // namespace

double update_cuts(Relaxation& relaxation, const ArcFlows& flows, double min_multiplier, Rng& rng, Control& control) {
    using namespace tuning;
    const int stops = relaxation.problem->size - 1;
    const Separator prototype(relaxation, flows);
    std::vector<int> seeds = sequence(1, stops + 1);
    rng.shuffle(seeds);
    const int max_size = std::min(stops - 1, static_cast<int>(kMaxCutPairs / stops));
    const int tasks = task_count(stops, kStopsPerSeparationTask);
    std::vector<std::vector<ViolatedSet>> candidates_by_task(tasks);
    std::vector<double> steps(tasks);
    control.for_each(tasks, [&](int task, int) {
        Separator separator = prototype;
        for (int rank = 1 + task; rank <= stops * kSeedShare; rank += tasks) {
            if (rank / tasks % kSlowSteps == 0 && control.stopped()) return;
            // A large set contains many seeds, so only the first few seeds need to grow far.
            const double size = std::max<double>(kGrowthSteps * std::min(stops, kMaxGrowthStops) / rank, kMinGrowth);
            separator.grow_from(seeds[rank - 1], std::min(max_size, static_cast<int>(size)));
        }
        candidates_by_task[task] = separator.take_candidates();
        steps[task] = separator.steps();
    });
    if (control.stopped()) return 0;

    std::vector<ViolatedSet> candidates;
    for (std::vector<ViolatedSet>& of_task : candidates_by_task)
        std::ranges::move(of_task, std::back_inserter(candidates));
    remove_inactive_cuts(relaxation, min_multiplier);
    const int max_new = static_cast<int>(kNewCutsPerStop * stops + kMinNewCuts);
    for (std::vector<int>& set : distinct_sets(std::move(candidates), stops + 1, max_new, kMaxCommonStops))
        relaxation.add_cut(std::move(set));
    relaxation.index_cuts();
    measure_overlaps(relaxation, flows);
    return sum_of(steps) * (seconds::kGrowthStep + seconds::kGrowthLevel * relaxation.grid.max_level);
}

}  // namespace emvrp::bound::lagrangian
