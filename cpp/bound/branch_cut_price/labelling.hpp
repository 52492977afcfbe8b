// One direction of the bidirectional labelling algorithm (Righini and Salani 2006) that solves the pricing problem of
// one vehicle type: a shortest path problem with resource constraints, over ng-routes.
//
// Labels are settled in ascending order of the critical resource, which means that they are tested for dominance, and
// then kept for good. They are extended until they pass the half-way point, and the two directions are then joined.
// The order only makes it likely that a label is settled before those that it dominates; validity does not need it.
// So labels can be handled in batches, which parallel tasks share by stop. The batches do not depend on the threads.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <compare>
#include <memory>
#include <queue>
#include <span>
#include <vector>

#include "bound/branch_cut_price/completion_bound.hpp"
#include "bound/branch_cut_price/critical_resource.hpp"
#include "bound/branch_cut_price/label.hpp"
#include "bound/branch_cut_price/ng_neighbourhoods.hpp"
#include "bound/branch_cut_price/tuning.hpp"
#include "model/rules/energy.hpp"
#include "support/control.hpp"

namespace emvrp::bound::bcp {

struct PricingProblem {
    const Duals& duals;
    const Arcs& arcs;
    const NgNeighbourhoods& neighbourhoods;
    Control& control;
    int max_labels = 0;
    // Heuristic dominance: the cheapest label at a stop also dominates any that costs this much more, whatever their
    // resources. That is fast, but only an infinite threshold proves anything.
    double heuristic_threshold = kInfinity;
    double max_reduced_cost = 0;  // Only the routes below this are wanted.
};

class Labelling {
public:
    struct Extension {
        int label;
        int stop;
    };

    Labelling(const Instance& instance, int type, Direction direction, CriticalResource critical_resource,
              const DepotPaths& paths);

    // Forgets all labels but the depot's, which is label 0. `problem` must outlive its use by the calls below.
    void reset(const PricingProblem& problem);

    // Extends every label whose consumption is at most `halfway`. A forward label beyond that point is not kept, but
    // noted in crossings(). Returns false if the labelling is incomplete: the run stopped, there were too many labels,
    // or one kept cycling.
    bool extend_to_halfway(double halfway);

    // Extends the remaining labels all the way, but only along arcs on which they can be joined to one of `opposite`
    // below max_reduced_cost. So the opposite labels serve as exact completion bounds. The result is as above.
    bool extend_toward(const Labelling& opposite);

    // Makes the label that has one more stop, if that is feasible. It is not kept.
    bool extend(const Label& label, int stop, Label& extended);

    // Sorts the settled labels into buckets. This must come between extending these labels and joining others to them.
    void fill_buckets();

    // Calls accept(our label, reduced cost) for each of our labels at `stop` that joins `label`, of the opposite
    // direction, into a feasible ng-route with a reduced cost below `threshold`. `accept` returns the next threshold.
    template <class Accept>
    void for_each_join(const Labelling& opposite, const Label& label, int stop, double threshold, double& task_work,
                       const Accept& accept) const;

    // For each of these labels of ours, the nodes at which one of `opposite` completes it below max_reduced_cost.
    [[nodiscard]] std::vector<NodeSet> promising_successors(std::span<const Label> labels, const Labelling& opposite);

    // The label's stops, in driving order.
    [[nodiscard]] Stops stops_of(const Label& label) const;

    [[nodiscard]] const Label& operator[](int index) const { return labels_[index]; }
    [[nodiscard]] PartialRoutes& partial_routes() { return *routes_; }

    // The forward extensions that pass the half-way point or reach the depot. Every route has exactly one.
    [[nodiscard]] const std::vector<Extension>& crossings() const { return crossings_; }
    // The arcs along which extend_toward() found a join.
    [[nodiscard]] const Arcs& promising_arcs() const { return promising_arcs_; }
    // The path that ended the labelling because it kept cycling, if there was one.
    [[nodiscard]] const Stops& cycling_path() const { return cycling_path_; }

    // The memory that stays allocated from one pricing problem to the next.
    [[nodiscard]] std::size_t bytes() const;

    double work = 0;  // counted seconds, which the caller collects

private:
    static constexpr int kBuckets = 16;  // for each stop
    static constexpr int kShards = kEnoughTasks;

    // The labels at one stop within one interval of the critical resource. The minima let a join skip all of them.
    struct Bucket {
        std::vector<DominanceKey> keys;  // cheapest first
        RoundedResources min_resources;
        double min_reduced_cost = kInfinity;
        double min_load_on_rest = kInfinity;
        double min_length = kInfinity;
        double min_consumption = kInfinity;
    };

    struct QueueEntry {
        double consumption;
        double reduced_cost;
        int label;

        auto operator<=>(const QueueEntry&) const = default;
    };

    // A share of the stops. Only the shard's own task writes to the lists of those stops, so no locks are needed.
    struct alignas(64) Shard {
        NodeSet stops;
        std::vector<QueueEntry> inbox;  // new labels, which the task will move to its queue
        std::priority_queue<QueueEntry, std::vector<QueueEntry>, std::greater<>> queue;
        std::vector<int> settled;            // in the last batch
        std::vector<Extension> undominated;  // in the last batch
        std::vector<Extension> crossings;    // in the last batch
        double min_consumption = kInfinity;  // in the inbox and the queue
        double work = 0;
    };

    template <class Task>
    void for_each_shard(bool in_parallel, const Task& task);
    void settle(Shard& shard, double max_consumption);
    std::vector<int> settle_batch();
    void try_extensions(int index, double halfway, int shard_index);
    bool extend_in_task(const Label& label, int stop, Label& extended, int task);
    void enqueue(const Label& label);
    void keep(const Label& label);
    void check_limits();
    [[nodiscard]] bool is_dominated(const Label& label, double& task_work);
    [[nodiscard]] bool fails_completion_bound(const Label& label, int stop) const;
    [[nodiscard]] bool is_forward() const { return direction_ == Direction::forward; }
    [[nodiscard]] bool can_end_route(const Label& label) const {
        return is_forward() && problem_->arcs[label.route.stop].has(0);
    }

    const Instance& instance_;
    const VehicleType& type_;
    Direction direction_;
    CriticalResource critical_resource_;
    std::unique_ptr<PartialRoutes> routes_;
    CompletionBound completion_bound_;  // used only by the backward direction
    const PricingProblem* problem_ = nullptr;
    Arcs successors_;  // in this direction, without the depot
    std::vector<Shard> shards_;
    int queued_ = 0;                                  // labels in all shards
    std::vector<Label> labels_;                       // with the same indices as their partial routes
    std::vector<std::vector<DominanceKey>> settled_;  // for each stop, cheapest first
    std::vector<DominanceKey> last_dominator_;        // for each stop; it is tried first, as it often wins again
    std::vector<std::array<Bucket, kBuckets>> buckets_;
    std::vector<int> beyond_halfway_;  // labels that are settled, but not extended
    std::vector<Extension> crossings_;
    Arcs promising_arcs_;
    Stops cycling_path_;
    bool complete_ = true;
};

template <class Accept>
void Labelling::for_each_join(const Labelling& opposite, const Label& label, int stop, double threshold,
                              double& task_work, const Accept& accept) const {
    const Duals& duals = problem_->duals;
    const auto [from, to] = driven_arc(direction_, stop, label.route.stop);
    const PartialRoutes::Arc& arc = routes_->arc(from, to);
    const auto [arc_cost, per_load, per_length] =
        Energy<>::of_joining(type_, label.route.length, label.route.load_on_rest, arc.length);
    const double common_cost = label.reduced_cost + (arc_cost + arc.surcharge) - duals.of_arc(type_.index, from, to);

    // What `label` leaves of each resource, with a margin for single precision.
    RoundedResources available;
    available.amounts.fill(std::numeric_limits<float>::infinity());
    for (int index = 0; index < std::min(RoundedResources::kSize, count(routes_->limits())); ++index) {
        const double limit = routes_->limits()[index];
        const double spare = limit - opposite.routes_->resources(label.route)[index];
        if (std::isnan(spare)) continue;
        const double margin = 1e-6 * std::min(std::abs(limit) + std::abs(spare), 1e300);
        available.amounts[index] = RoundedResources::rounded(spare + margin);
    }

    constexpr int steps_per_label = 5;  // Looking at a label counts for this many looks at a key.
    int steps = kBuckets;
    for (const Bucket& bucket : buckets_[stop]) {
        if (bucket.keys.empty()) continue;
        if (bucket.min_consumption + label.consumption > 1 + CriticalResource::kTolerance) break;
        const double min_added = common_cost + per_load * bucket.min_load_on_rest + per_length * bucket.min_length;
        if (min_added + bucket.min_reduced_cost >= threshold || bucket.min_resources.any_exceeds(available)) continue;
        for (const DominanceKey& key : bucket.keys) {
            if (min_added + key.reduced_cost >= threshold) break;
            double reduced_cost =
                common_cost + key.reduced_cost + per_load * key.load_on_rest + per_length * key.length;
            ++steps;
            if (reduced_cost >= threshold || key.resources.any_exceeds(available)) continue;
            const Label& ours = labels_[key.label];
            steps += steps_per_label;
            if (ours.memory.meets(label.memory)) continue;
            // An unpaired visit on each side makes one more pair.
            reduced_cost += duals.penalty_of(ours.unpaired & label.unpaired);
            if (reduced_cost < threshold && routes_->can_join(ours.route, *opposite.routes_, label.route))
                threshold = accept(ours, reduced_cost);
        }
    }
    task_work += steps * tuning::seconds::kJoinStep;
}

}  // namespace emvrp::bound::bcp
