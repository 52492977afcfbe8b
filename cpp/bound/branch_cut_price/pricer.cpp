#include "bound/branch_cut_price/pricer.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>

#include "model/rules/hilly_energy.hpp"
#include "support/sorting.hpp"

namespace emvrp::bound::bcp {
namespace {

using namespace tuning;

// An arc is left out if it alone costs far more than a known plan. That keeps huge lengths out of the labels' sums.
Arcs affordable_arcs(const Instance& instance, const VehicleType& type, double plan_cost) {
    Arcs arcs(instance.size());
    for (int from = 0; from < instance.size(); ++from) {
        for (int to = 0; to < instance.size(); ++to) {
            const Leg leg = instance.leg(type, from == 0 ? type.start : from, to == 0 ? type.end : to);
            if (from == to || leg.forbidden()) continue;
            const double pickup = from == 0 ? 0 : instance.pickups[from];
            const double delivery = to == 0 ? 0 : instance.deliveries[to];
            const double load = pickup + delivery;
            const double for_hills = type.price * HillyEnergy::step(type, leg).added.at(load);
            if (Energy<>::cost_per_distance(type, load) * leg.length + for_hills <= 2 * plan_cost) arcs[from].add(to);
        }
    }
    return arcs;
}

// The most routes that a plan can have at no more than this cost. Each route drives to some stop of its own and back,
// and each load that is not skipped is carried at least along its shortest path.
int max_routes(const Instance& instance, double plan_cost, const DepotPaths& paths) {
    const VehicleType cheapest = Energy<>::cheapest_of(instance.types);
    std::vector<double> round_trip_costs;
    double cost = 0;
    for (int stop = 1; stop < instance.size(); ++stop) {
        const double round_trip = paths.out[stop] + paths.home[stop];
        if (round_trip == kInfinity) continue;
        round_trip_costs.push_back(Energy<>::cost_without_load(cheapest, round_trip));
        const double carried = instance.deliveries[stop] * paths.out[stop] + instance.pickups[stop] * paths.home[stop];
        cost += std::min(instance.skip_cost(stop), Energy<>::carrying_cost(cheapest, carried));
    }
    stable_sort_by(round_trip_costs, std::identity());
    int routes = 0;
    for (const double round_trip_cost : round_trip_costs) {
        cost += round_trip_cost;
        if (kRoundDown * cost > plan_cost + kUnderflow) break;
        ++routes;
    }
    return routes;
}

// If the run stops, the routes that were not reached get minus infinity.
std::vector<double> reduced_costs_of(const RoutePool& pool, const Duals& duals, Effort& effort) {
    std::vector<double> reduced_costs(pool.size(), -kInfinity);
    const int tasks = task_count(pool.size(), kPoolRoutesPerTask);
    effort.control().for_each(tasks, [&](int task, int) {
        for (auto [route, end] = task_range(pool.size(), task, tasks); route < end; ++route) {
            if (route % kQuickSteps == 0 && effort.control().stopped()) return;
            reduced_costs[route] = duals.reduced_cost(pool.cost(route), pool.type(route), pool.stops(route));
        }
    });
    effort.spend(seconds::kPoolRoute * pool.size());
    return reduced_costs;
}

}  // namespace

bool CandidateRoutes::has_arcs_of(const Route& route) const {
    int from = 0;
    for (const int stop : route.stops) {
        if (!arcs[route.type][from].has(stop)) return false;
        from = stop;
    }
    return arcs[route.type][from].has(0);
}

Pricer::Pricer(const Instance& instance, const Routes& plan, double plan_cost, double memory, Control& control)
    : instance_(instance),
      memory_(memory),
      paths_(depot_paths(instance, kInfinity, control)),
      max_routes_(max_routes(instance, plan_cost, paths_)),
      neighbourhoods_{.of_stop = std::vector<NodeSet>(instance.size())},
      sparse_arcs_(instance.size()) {
    for (const VehicleType& type : instance.types) {
        subproblems_.push_back({.critical_resource = CriticalResource(instance, type.index, plan)});
        affordable_arcs_.push_back(affordable_arcs(instance, type, plan_cost));
    }
    sparse_arcs_[0] = ~NodeSet();
    add_sparse_arcs(plan);
    for (int stop = 1; stop < instance.size(); ++stop) {
        std::vector<int> nearest = sequence(1, instance.size());
        stable_sort_by(nearest, [&](int other) { return instance.distances.shorter_direction(stop, other); });
        for (int rank = 0; rank < std::min(count(nearest), kSparseNeighbours); ++rank) {
            if (rank < kInitialNeighbourhood) neighbourhoods_.of_stop[stop].add(nearest[rank]);
            sparse_arcs_[stop].add(nearest[rank]);
            sparse_arcs_[nearest[rank]].add(stop);
        }
        sparse_arcs_[stop].add(0);
    }
}

void Pricer::add_sparse_arcs(const Routes& routes) {
    for (const auto& [type, stops] : routes) {
        for (int position = 1; position < count(stops); ++position)
            sparse_arcs_[stops[position - 1]].add(stops[position]);
    }
}

// The types are priced one at a time, in a cycle. Once the idle ones hold more than their share of the memory, the one
// that was priced last frees its labels, since it is the last to need them again.
Pricer::Labellings& Pricer::labellings_for(int type) {
    Subproblem& current = subproblems_[type];
    Subproblem& previous = subproblems_[last_priced_type_];
    current.idle_bytes = 0;
    if (type != last_priced_type_ && previous.labellings) {
        previous.idle_bytes = previous.labellings->forward.bytes() + previous.labellings->backward.bytes();
        std::size_t idle_bytes = 0;
        for (const Subproblem& subproblem : subproblems_) idle_bytes += subproblem.idle_bytes;
        if (static_cast<double>(idle_bytes) > kIdleLabelShare * memory_) {
            previous.labellings.reset();
            previous.idle_bytes = 0;
        }
    }
    last_priced_type_ = type;
    if (!current.labellings) {
        current.labellings = std::make_unique<Labellings>(
            Labellings{.forward = Labelling(instance_, type, Direction::forward, current.critical_resource, paths_),
                       .backward = Labelling(instance_, type, Direction::backward, current.critical_resource, paths_)});
    }
    return *current.labellings;
}

// Labels in both directions up to the half-way point. Returns whether both are complete.
bool Pricer::label_to_halfway(int type, const PricingProblem& problem, Effort& effort) {
    Control& control = effort.control();
    Labellings& labellings = labellings_for(type);
    double& halfway = subproblems_[type].halfway;
    const std::array directions{&labellings.forward, &labellings.backward};
    const std::array limits{halfway, 1 - halfway + CriticalResource::kTolerance};
    std::array<bool, 2> complete{};
    const auto extend = [&](int direction) {
        complete[direction] = directions[direction]->extend_to_halfway(limits[direction]);
    };

    // Two threads do best with a direction each. More share the shards of one direction, which gives the same labels.
    const bool thread_per_direction = control.threads() == 2;
    control.for_each(2, [&](int direction, int) {
        directions[direction]->reset(problem);
        if (thread_per_direction) extend(direction);
    });
    if (!thread_per_direction) {
        extend(0);
        extend(1);
    }
    control.for_each(2, [&](int direction, int) { directions[direction]->fill_buckets(); });

    // Work is counted as on two threads, however many there are.
    const double forward_work = std::exchange(labellings.forward.work, 0);
    const double backward_work = std::exchange(labellings.backward.work, 0);
    effort.spend(std::max(forward_work, backward_work) + seconds::kLabellingSetUp * instance_.size());

    // The half-way point moves toward equal work in both directions. The roughest heuristic says too little about that.
    if (problem.heuristic_threshold > 0) {
        const double step = kHalfwayStep * (backward_work - forward_work) / (forward_work + backward_work + kUnderflow);
        halfway = std::clamp(halfway + step, kMinHalfway, 1 - kMinHalfway);
    }
    return complete[0] && complete[1];
}

// Joins forward and backward labels, and adds the best few routes that cross the half-way point at each stop to
// `columns`. Returns the least reduced cost, or 0 if none is negative, or minus infinity if the run stops.
double Pricer::join_labels(int type, double tolerance, Routes& columns, Effort& effort) {
    struct Join {
        double reduced_cost = 0;
        const Label* forward = nullptr;
        const Label* backward = nullptr;
    };
    const Labellings& labellings = labellings_for(type);
    const Labelling& forward = labellings.forward;
    const Labelling& backward = labellings.backward;
    std::vector<std::array<Join, kColumnsPerStop>> best_joins(instance_.size());  // for each stop, cheapest first
    const int tasks = task_count(count(forward.crossings()), kCrossingsPerTask);
    std::vector<double> work_by_task(tasks);
    std::atomic<bool> stopped = false;
    effort.control().for_each(tasks, [&](int task, int) {
        double task_work = 0;
        int steps = 0;
        for (const auto& [index, next] : forward.crossings()) {
            const Label& label = forward[index];
            // A route that ends before the half-way point is filed under its last stop. Each stop belongs to one task.
            const int stop = next == 0 ? label.route.stop : next;
            if (stop % tasks != task) continue;
            if (++steps % kSteps == 0 && effort.control().stopped()) {
                stopped = true;
                return;
            }
            auto& best = best_joins[stop];
            const auto replace_worst = [&](const Label& completion, double reduced_cost) {
                int place = count(best) - 1;
                for (; place > 0 && reduced_cost < best[place - 1].reduced_cost; --place) best[place] = best[place - 1];
                best[place] = {.reduced_cost = reduced_cost, .forward = &label, .backward = &completion};
                return best.back().reduced_cost;
            };
            backward.for_each_join(forward, label, next, best.back().reduced_cost, task_work, replace_worst);
        }
        work_by_task[task] = task_work;
    });
    effort.spend(std::max(std::ranges::max(work_by_task), sum_of(work_by_task) / 2));  // as on two threads

    double min_reduced_cost = 0;
    for (const auto& best : best_joins) {
        for (const Join& join : best) {
            min_reduced_cost = std::min(min_reduced_cost, join.reduced_cost);
            if (join.reduced_cost >= -tolerance) break;
            Stops stops = forward.stops_of(*join.forward);
            std::ranges::copy(backward.stops_of(*join.backward), std::back_inserter(stops));
            columns.push_back({.type = type, .stops = std::move(stops)});
        }
    }
    return stopped ? -kInfinity : min_reduced_cost;
}

// The worst case is that all of a plan's routes go to the types with the most negative reduced costs.
double Pricer::lagrangian_bound(const Duals& duals, const std::vector<double>& min_reduced_costs) const {
    std::vector<int> types = sequence(0, count(min_reduced_costs));
    stable_sort_by(types, [&](int type) { return min_reduced_costs[type]; });
    double bound = duals.objective();
    int routes_left = max_routes_;
    for (const int type : types) {
        const int routes = std::min(routes_left, instance_.types[type].count);
        bound += routes * min_reduced_costs[type];
        routes_left -= routes;
    }
    // No reduced cost is positive, so their absolute values add up to the objective less the bound.
    const double magnitude = std::abs(bound) + duals.objective() - bound;
    return bound - rounding_error(instance_.size(), magnitude);
}

PricingResult Pricer::price(const Duals& duals, const CandidateRoutes& candidates, PricingLevel level, double tolerance,
                            Effort& effort) {
    if (candidates.pool) return inspect_pool(duals, *candidates.pool, tolerance, effort);
    const double spent_before = effort.spent();
    PricingResult result;
    std::vector<double> min_reduced_costs;
    for (int type = 0; type < count(subproblems_); ++type) {
        Arcs arcs = candidates.arcs[type];
        if (level.sparse) {
            for (int from = 0; from < count(arcs); ++from) arcs[from] = arcs[from] & sparse_arcs_[from];
        }
        const double affordable_labels = kMinLabels + effort.left() / kSecondsPerLabel;
        const PricingProblem problem{.duals = duals,
                                     .arcs = arcs,
                                     .neighbourhoods = neighbourhoods_,
                                     .control = effort.control(),
                                     .max_labels = static_cast<int>(std::min<double>(kMaxLabels, affordable_labels)),
                                     .heuristic_threshold = level.heuristic_threshold};
        const bool complete = label_to_halfway(type, problem, effort);
        const double min_reduced_cost = join_labels(type, tolerance, result.columns, effort);
        min_reduced_costs.push_back(complete && level.is_exact() ? min_reduced_cost : -kInfinity);
        const Labellings& labellings = labellings_for(type);
        for (const Labelling* labelling : {&labellings.forward, &labellings.backward}) {
            if (neighbourhoods_.forbid_cycles(labelling->cycling_path())) result.forbade_cycle = true;
        }
    }
    add_sparse_arcs(result.columns);
    if (level.is_exact()) last_exact_seconds_ = effort.spent() - spent_before;
    if (std::ranges::min(min_reduced_costs) > -kInfinity) result.bound = lagrangian_bound(duals, min_reduced_costs);
    return result;
}

PricingResult Pricer::inspect_pool(const Duals& duals, const RoutePool& pool, double tolerance, Effort& effort) const {
    const std::vector<double> reduced_costs = reduced_costs_of(pool, duals, effort);
    std::vector<double> min_reduced_costs(instance_.types.size(), 0);
    std::vector<std::pair<double, int>> negative;  // a reduced cost and its route
    for (int route = 0; route < pool.size(); ++route) {
        double& min_of_type = min_reduced_costs[pool.type(route)];
        min_of_type = std::min(min_of_type, reduced_costs[route]);
        if (reduced_costs[route] < -tolerance) negative.emplace_back(reduced_costs[route], route);
    }
    if (std::ranges::min(min_reduced_costs) == -kInfinity) return {};

    const int wanted = std::min(count(negative), kPoolColumnsPerStop * instance_.size());
    std::ranges::partial_sort(negative, negative.begin() + wanted);
    negative.resize(wanted);
    PricingResult result{.columns = {}, .bound = lagrangian_bound(duals, min_reduced_costs)};
    for (const auto& [reduced_cost, route] : negative) result.columns.push_back(pool.route(route));
    return result;
}

void Pricer::fix_by_reduced_cost(const Duals& duals, double absolute_gap, const Arcs& branched_arcs,
                                 int max_enumerated_labels, CandidateRoutes& candidates, Effort& effort) {
    auto pool = std::make_shared<RoutePool>();  // Other nodes may share the old one, so it is never changed.
    if (candidates.pool) {
        const RoutePool& old = *candidates.pool;
        const std::vector<double> reduced_costs = reduced_costs_of(old, duals, effort);
        for (int route = 0; route < old.size(); ++route) {
            if (reduced_costs[route] < absolute_gap) pool->add(old.type(route), old.cost(route), old.stops(route));
        }
        candidates.pool = std::move(pool);
        return;
    }

    bool enumerated = max_enumerated_labels > 0;  // A pool is of use only if it has the routes of every type.
    for (int type = 0; type < count(subproblems_); ++type) {
        auto& [forward, backward] = labellings_for(type);
        PricingProblem problem{.duals = duals,
                               .arcs = candidates.arcs[type],
                               .neighbourhoods = neighbourhoods_,
                               .control = effort.control(),
                               .max_labels = kMaxLabels,
                               .max_reduced_cost = absolute_gap};
        // The forward half prunes the backward labels as they go all the way. Those then prune a full forward pass,
        // which finds each arc that is on some route within the gap.
        bool complete = label_to_halfway(type, problem, effort) && backward.extend_toward(forward);
        if (complete) {
            backward.fill_buckets();
            forward.reset(problem);
            complete = forward.extend_toward(backward);
        }
        if (complete) candidates.arcs[type] = forward.promising_arcs();

        problem.max_labels = max_enumerated_labels;
        enumerated = enumerated && complete &&
                     enumerate_routes(instance_, type, problem, branched_arcs, forward, backward, *pool) &&
                     static_cast<double>(pool->bytes()) <= kPoolShare * memory_;
        effort.spend(std::exchange(forward.work, 0) + std::exchange(backward.work, 0));
    }
    if (enumerated) candidates.pool = std::move(pool);
}

}  // namespace emvrp::bound::bcp
