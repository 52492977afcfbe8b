#include "bound/branch_cut_price/labelling.hpp"

namespace emvrp::bound::bcp {

using namespace tuning;

Labelling::Labelling(const Instance& instance, int type, Direction direction, CriticalResource critical_resource,
                     const DepotPaths& paths)
    : instance_(instance),
      type_(instance.types[type]),
      direction_(direction),
      critical_resource_(std::move(critical_resource)),
      routes_(PartialRoutes::make(instance, type, direction)),
      completion_bound_(instance, type_, paths),
      settled_(instance.size()),
      buckets_(instance.size()) {}

void Labelling::reset(const PricingProblem& problem) {
    const int size = instance_.size();
    problem_ = &problem;
    successors_.assign(size, {});
    shards_.assign(kShards, {});
    for (int from = 0; from < size; ++from) {
        settled_[from].clear();
        shards_[from % kShards].stops.add(from);
        problem.arcs[from].for_each([&](int to) {
            if (is_forward() && to != 0) successors_[from].add(to);
            if (!is_forward() && from != 0) successors_[to].add(from);
        });
    }
    if (!is_forward()) work += completion_bound_.compute(problem.duals, problem.arcs, *routes_);
    beyond_halfway_.clear();
    crossings_.clear();
    cycling_path_.clear();
    promising_arcs_.assign(size, {});
    last_dominator_.assign(size, {});
    complete_ = true;
    queued_ = 0;

    const PartialRoute depot = routes_->reset();
    labels_.assign(1, {.route = depot, .reduced_cost = depot.cost});
    enqueue(labels_[0]);
}

bool Labelling::extend(const Label& label, int stop, Label& extended) {
    work += seconds::kExtension;
    routes_->reserve_for_tasks(1);
    return extend_in_task(label, stop, extended, 0);
}

bool Labelling::extend_in_task(const Label& label, int stop, Label& extended, int task) {
    if (label.memory.has(stop) || !routes_->extend_in_task(label.route, stop, extended.route, task)) return false;
    const auto [from, to] = driven_arc(direction_, label.route.stop, stop);
    extended.unpaired = label.unpaired;
    const double penalty = problem_->duals.visit(stop, extended.unpaired);
    extended.dual_sum = label.dual_sum + problem_->duals.of_arc(type_.index, from, to) - penalty;
    extended.reduced_cost = extended.route.cost - extended.dual_sum;
    extended.consumption = critical_resource_.consumption(direction_, routes_->resources(extended.route));
    extended.parent = label.route.index;
    extended.visits = label.visits + 1;
    extended.memory = problem_->neighbourhoods.memory_after(label.memory, stop);
    return true;
}

// Whether a settled label at the same stop dominates this one.
bool Labelling::is_dominated(const Label& label, double& task_work) {
    const int stop = label.route.stop;
    const std::vector<DominanceKey>& settled = settled_[stop];
    if (!settled.empty()) {
        const DominanceKey& cheapest = settled.front();
        const double surcharge = kHeuristicSurcharge * label.route.surcharge_for(cheapest.length);
        if (cheapest.reduced_cost + surcharge + problem_->heuristic_threshold <= label.reduced_cost) return true;
    }

    const Duals& duals = problem_->duals;
    const DominanceKey key = DominanceKey::of(label, *routes_);
    const auto is_dominator = [&](const DominanceKey& other) {
        return dominates(other, labels_[other.label], key, label, *routes_, duals);
    };
    if (is_dominator(last_dominator_[stop])) return true;

    // No dearer label can dominate, so the scan ends at the first.
    auto other = settled.begin();
    while (other != settled.end() && other->reduced_cost <= key.reduced_cost && !is_dominator(*other)) ++other;
    task_work += seconds::kDominanceTest * static_cast<double>(other - settled.begin());
    if (other == settled.end() || other->reduced_cost > key.reduced_cost) return false;
    last_dominator_[stop] = *other;
    return true;
}

// Whether no forward path could complete this backward label below max_reduced_cost, once it is extended to `stop`.
bool Labelling::fails_completion_bound(const Label& label, int stop) const {
    const PartialRoute& route = label.route;
    const PartialRoutes::Arc& arc = routes_->arc(stop, route.stop);
    const double added =
        arc.surcharge + Energy<>::of_prepending(type_, instance_.pickups[stop], arc.length,
                                                {.length = route.length, .deliveries = route.deliveries});
    const double reduced_cost = label.reduced_cost + added - problem_->duals.of_arc(type_.index, stop, route.stop);
    const double completion = completion_bound_.at(stop, route.deliveries + instance_.deliveries[stop]);
    return reduced_cost + completion >= problem_->max_reduced_cost;
}

void Labelling::enqueue(const Label& label) {
    Shard& shard = shards_[label.route.stop % kShards];
    shard.inbox.push_back(
        {.consumption = label.consumption, .reduced_cost = label.reduced_cost, .label = label.route.index});
    shard.min_consumption = std::min(shard.min_consumption, label.consumption);
    ++queued_;
}

// Keeps the label that extend() made last.
void Labelling::keep(const Label& label) {
    // A path this long is going round a cycle that consumes next to nothing. It cannot just be dropped, because it may
    // have dominated an elementary one. So the labelling gives up, and the caller forbids the cycle.
    if (label.visits > 2 * instance_.size()) {
        complete_ = false;
        cycling_path_ = stops_of(label);
    }
    routes_->keep();
    enqueue(label);
    labels_.push_back(label);
    work += seconds::kLabel;
}

void Labelling::check_limits() {
    if (count(labels_) > problem_->max_labels || problem_->control.stopped()) complete_ = false;
}

template <class Task>
void Labelling::for_each_shard(bool in_parallel, const Task& task) {
    if (in_parallel) {
        problem_->control.for_each(kShards, [&](int shard, int) { task(shard); });
    } else {
        for (int shard = 0; shard < kShards; ++shard) task(shard);
    }
    for (Shard& shard : shards_) work += std::exchange(shard.work, 0);
}

void Labelling::settle(Shard& shard, double max_consumption) {
    for (const QueueEntry& entry : shard.inbox) shard.queue.push(entry);
    shard.inbox.clear();
    shard.settled.clear();
    const auto next_consumption = [&] { return shard.queue.empty() ? kInfinity : shard.queue.top().consumption; };
    for (int taken = 0; taken < kBatchPerShard && next_consumption() <= max_consumption; ++taken) {
        const Label& label = labels_[shard.queue.top().label];
        shard.queue.pop();
        if (is_dominated(label, shard.work)) continue;
        std::vector<DominanceKey>& keys = settled_[label.route.stop];
        const auto position = std::ranges::upper_bound(keys, label.reduced_cost, {}, &DominanceKey::reduced_cost);
        keys.insert(position, DominanceKey::of(label, *routes_));
        shard.settled.push_back(label.route.index);
    }
    shard.min_consumption = next_consumption();
}

// Takes the queued labels with about the least consumption, and settles and returns those that are not dominated.
std::vector<int> Labelling::settle_batch() {
    const double min_consumption = std::ranges::min_element(shards_, {}, &Shard::min_consumption)->min_consumption;
    for_each_shard(queued_ >= kMinLabelsToSettleInParallel,
                   [&](int shard) { settle(shards_[shard], min_consumption + kBatchConsumption); });
    std::vector<int> batch;
    queued_ = 0;
    for (const Shard& shard : shards_) {
        batch.insert(batch.end(), shard.settled.begin(), shard.settled.end());
        queued_ += count(shard.queue);
    }
    return batch;
}

// Tries to extend one label to each stop of a shard, and notes the extensions that survive.
void Labelling::try_extensions(int index, double halfway, int shard_index) {
    Shard& shard = shards_[shard_index];
    const Label& label = labels_[index];
    Label extended;
    (successors_[label.route.stop] & shard.stops).for_each([&](int stop) {
        if (!is_forward() && fails_completion_bound(label, stop)) return;
        shard.work += seconds::kExtension;
        if (!extend_in_task(label, stop, extended, shard_index)) return;
        const bool crosses = is_forward() && extended.consumption > halfway;
        // Exact pricing joins at every crossing. The heuristics first thin the crossings out by dominance.
        const bool skips_dominance = crosses && problem_->heuristic_threshold == kInfinity;
        if (!skips_dominance && is_dominated(extended, shard.work)) return;
        std::vector<Extension>& survivors = crosses ? shard.crossings : shard.undominated;
        survivors.push_back({.label = index, .stop = stop});
    });
}

// Most extensions are dominated. So parallel tasks only find the few that are not, and one thread makes those again and
// keeps them, in an order that does not depend on the threads.
bool Labelling::extend_to_halfway(double halfway) {
    Label extended;
    while (complete_ && queued_ > 0) {
        std::vector<int> batch;
        for (const int index : settle_batch()) {
            if (labels_[index].consumption > halfway) {
                beyond_halfway_.push_back(index);
            } else {
                batch.push_back(index);
            }
        }
        routes_->reserve_for_tasks(kShards);
        for_each_shard(count(batch) >= kMinLabelsToExtendInParallel, [&](int shard) {
            for (int position = 0; position < count(batch); ++position) {
                if ((position + 1) % kSlowSteps == 0 && problem_->control.stopped()) return;
                try_extensions(batch[position], halfway, shard);
            }
        });
        for (Shard& shard : shards_) {
            for (const auto& [index, stop] : shard.undominated) {
                if (extend(labels_[index], stop, extended)) keep(extended);
            }
            crossings_.insert(crossings_.end(), shard.crossings.begin(), shard.crossings.end());
            shard.undominated.clear();
            shard.crossings.clear();
        }
        for (const int index : batch) {
            if (can_end_route(labels_[index])) crossings_.push_back({.label = index, .stop = 0});
        }
        check_limits();
    }
    return complete_;
}

std::vector<NodeSet> Labelling::promising_successors(std::span<const Label> labels, const Labelling& opposite) {
    std::vector<NodeSet> promising(labels.size());
    const int tasks = count(labels) < kLabelsPerTask ? 1 : task_count(count(labels), kLabelsPerTask);
    std::vector<double> work_by_task(tasks);
    problem_->control.for_each(tasks, [&](int task, int) {
        double task_work = 0;
        const auto [first, end] = task_range(count(labels), task, tasks);
        for (int index = first; index < end; ++index) {
            const Label& label = labels[index];
            const auto try_node = [&](int node) {
                opposite.for_each_join(*this, label, node, problem_->max_reduced_cost, task_work,
                                       [&](const Label&, double) {
                                           promising[index].add(node);
                                           return -kInfinity;  // One join is enough.
                                       });
            };
            (successors_[label.route.stop] & ~label.memory).for_each(try_node);
            if (can_end_route(label)) try_node(0);
        }
        work_by_task[task] = task_work;
    });
    work += sum_of(work_by_task);
    return promising;
}

bool Labelling::extend_toward(const Labelling& opposite) {
    Label extended;
    int resumed = 0;  // The labels that stopped at the half-way point come first.
    while (complete_ && (resumed < count(beyond_halfway_) || queued_ > 0)) {
        std::vector<Label> batch;
        while (resumed < count(beyond_halfway_) && count(batch) < kLabelsPerJoinBatch)
            batch.push_back(labels_[beyond_halfway_[resumed++]]);
        if (batch.empty()) {
            for (const int index : settle_batch()) batch.push_back(labels_[index]);
        }
        const std::vector<NodeSet> promising = promising_successors(batch, opposite);
        for (int index = 0; index < count(batch); ++index) {
            const Label& label = batch[index];
            promising[index].for_each([&](int node) {
                promising_arcs_[label.route.stop].add(node);
                if (node != 0 && extend(label, node, extended) && !is_dominated(extended, work)) keep(extended);
            });
        }
        check_limits();
    }
    return complete_;
}

void Labelling::fill_buckets() {
    for (int stop = 0; stop < instance_.size(); ++stop) {
        for (Bucket& bucket : buckets_[stop]) {
            bucket.keys.clear();
            bucket.min_resources.amounts.fill(std::numeric_limits<float>::infinity());
            bucket.min_reduced_cost = bucket.min_load_on_rest = bucket.min_length = bucket.min_consumption = kInfinity;
        }
        for (const DominanceKey& key : settled_[stop]) {
            const double consumption = labels_[key.label].consumption;
            Bucket& bucket = buckets_[stop][std::min(kBuckets - 1, static_cast<int>(consumption * kBuckets))];
            bucket.keys.push_back(key);
            auto& min_amounts = bucket.min_resources.amounts;
            for (int index = 0; index < RoundedResources::kSize; ++index)
                min_amounts[index] = std::min(min_amounts[index], key.resources.amounts[index]);
            bucket.min_reduced_cost = std::min(bucket.min_reduced_cost, key.reduced_cost);
            bucket.min_load_on_rest = std::min(bucket.min_load_on_rest, key.load_on_rest);
            bucket.min_length = std::min(bucket.min_length, key.length);
            bucket.min_consumption = std::min(bucket.min_consumption, consumption);
        }
    }
}

std::size_t Labelling::bytes() const {
    std::size_t bytes =
        routes_->bytes() + completion_bound_.bytes() + bytes_of(labels_, buckets_, beyond_halfway_, crossings_);
    for (int stop = 0; stop < instance_.size(); ++stop) {
        bytes += bytes_of(settled_[stop]);
        for (const Bucket& bucket : buckets_[stop]) bytes += bytes_of(bucket.keys);
    }
    return bytes;
}

Stops Labelling::stops_of(const Label& label) const {
    Stops stops;
    for (const Label* current = &label; current->parent >= 0; current = &labels_[current->parent])
        stops.push_back(current->route.stop);
    if (is_forward()) std::ranges::reverse(stops);
    return stops;
}

}  // namespace emvrp::bound::bcp
