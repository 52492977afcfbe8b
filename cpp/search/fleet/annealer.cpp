#include "search/fleet/annealer.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>

#include "search/fleet/construction.hpp"
#include "search/fleet/moves/linked_ruin_recreate.hpp"
#include "search/fleet/moves/ruin_recreate.hpp"
#include "search/fleet/subpaths.hpp"
#include "support/portable_math.hpp"

namespace emvrp::search::fleet {
namespace {

// A copy of a plan that is brought up to date by copying only the routes that have changed.
class Snapshot {
public:
    [[gnu::noinline]] void reset(int vehicles) {
        copy_ = {};
        stale_ = sequence(0, vehicles);
    }

    void mark_stale(std::span<const int> vehicles) {
        for (const int vehicle : vehicles) {
            if (std::ranges::find(stale_, vehicle) == stale_.end()) stale_.push_back(vehicle);
        }
    }

    template <class S>
    [[gnu::noinline]] void update(const Plan<S>& plan, double cost) {
        copy_.cost = cost;
        copy_.routes.resize(plan.vehicles());
        for (const int vehicle : stale_) plan[vehicle].copy_to(copy_.routes[vehicle]);
        stale_.clear();
        skipped_.assign(plan.skipped.stops().begin(), plan.skipped.stops().end());
    }

    [[nodiscard]] double cost() const { return copy_.cost; }
    [[nodiscard]] const Stops& skipped() const { return skipped_; }
    [[nodiscard, gnu::noinline]] Routes routes() const {
        Routes used = copy_.routes;
        std::erase_if(used, [](const Route& route) { return route.stops.empty(); });
        return used;
    }

private:
    PricedRoutes copy_;
    Stops skipped_;
    std::vector<int> stale_;
};

// These two are outside the annealer so that they are not compiled again for every segment.
[[gnu::noinline]] Stops all_stops(const AnnealingTask& task) {
    Stops stops = task.unassigned;
    stops.insert(stops.end(), task.skipped.begin(), task.skipped.end());
    for (const Route& route : task.routes) stops.insert(stops.end(), route.stops.begin(), route.stops.end());
    return stops;
}

[[gnu::noinline]] void store_outcome(AnnealingTask& task, const Snapshot& best, const Snapshot& last_feasible) {
    task.best = {best.routes(), best.cost()};
    task.routes = last_feasible.routes();
    task.skipped = last_feasible.skipped();
    task.cost = last_feasible.cost();
}

template <class S>
class Annealer {
public:
    [[gnu::cold]] Annealer(const Instance& instance, const Neighbours& neighbours, const InsertionOrder& order,
                           Control& control)
        : instance_(instance),
          neighbours_(neighbours),
          control_(control),
          plan_(instance),
          ruin_recreate_(plan_, neighbours, order),
          penalty_manager_(instance) {
        if constexpr (std::is_same_v<S, PlainSegment>) {
            if (kLinkedSolutionSupport.models(instance.features)) linked_.emplace(plan_, neighbours, order);
        }
    }

    void run(AnnealingTask& task, Rng& rng) {
        using namespace tuning;
        plan_.penalties = task.penalties;
        plan_.skipped.surcharge = kSkipSurcharge * task.temperatures.initial;
        fit_to_fleet(instance_, task.available, task.routes, task.unassigned);
        double steps = task.steps;
        if constexpr (std::is_base_of_v<TimeWindows, S>) {
            // The charge can be tracked only along a whole route.
            const bool may_split = instance_.has(Feature::times) && !instance_.has(Feature::charge_on_road) &&
                                   task.unassigned.empty() && steps > 0;
            if (const double route_stops = may_split ? route_stops_at_random_stop(task.routes) : 0;
                route_stops > kMinStopsForSubpaths) {
                for (Route& route : task.routes) anneal_subpaths(route, task, rng);
                // A step on a whole route is slower than a step on a subpath, in the ratio of their lengths.
                steps *= (1 - kSubpathTimeShare) * kSubpathStops / route_stops;
            }
        }
        if (!load(task, rng)) return;
        anneal(task.focus.empty() ? stops_ : task.focus, steps, task.temperatures, rng);
        task.penalties = plan_.penalties;
        store_outcome(task, best_, last_feasible_);
    }

private:
    [[nodiscard]] bool has_feasible_plan() const { return last_feasible_.cost() < kInfinity; }

    // Builds the plan and inserts the unassigned stops. Returns false if there are no stops or the run has stopped.
    bool load(AnnealingTask& task, Rng& rng) {
        stops_ = all_stops(task);
        plan_.assign(task.routes, task.available, task.skipped);
        for (; !task.unassigned.empty(); task.unassigned.pop_back()) {
            if (control_.stopped()) return false;
            ruin_recreate_.insert(task.unassigned.back(), rng);
            plan_.commit();
        }
        if (linked_) linked_->solution.assign(stops_);
        return !stops_.empty();
    }

    // Anneals the subpaths of one route from first to last, each between the new prefix and the old suffix.
    void anneal_subpaths(Route& route, const AnnealingTask& task, Rng& rng) {
        const VehicleType& type = instance_.types[route.type];
        double task_stops = 0;
        for (const Route& other : task.routes) task_stops += count(other.stops);
        std::vector<RouteEnds<S>> suffixes(route.stops.size() + 1, RouteEnds<S>::of(instance_, type));
        for (int index = count(route.stops) - 1; index >= 0; --index) {
            suffixes[index] = suffixes[index + 1];
            suffixes[index].prepend(instance_, type, route.stops[index]);
        }
        RouteEnds<S> remainder = suffixes.back();
        for (const auto [begin, end, weight] : split_into_subpaths<S>(instance_, route, rng)) {
            if (control_.stopped()) return;
            remainder.to = suffixes[end].to;
            remainder.tail = suffixes[end].tail;
            stops_.assign(route.stops.begin() + begin, route.stops.begin() + end);
            plan_.assign_subpath(type, remainder, stops_);
            anneal(stops_, tuning::kSubpathTimeShare * task.steps * weight / task_stops, task.temperatures, rng);
            std::ranges::copy(last_feasible_.routes().front().stops, route.stops.begin() + begin);
            for (int index = begin; index < end; ++index) remainder.append(instance_, type, route.stops[index]);
        }
    }

    // Cools geometrically, and leaves the outcome in the two snapshots.
    [[gnu::noinline]] void anneal(const Stops& focus, double steps, tuning::Temperatures temperatures, Rng& rng) {
        using namespace tuning;
        best_.reset(plan_.vehicles());
        last_feasible_.reset(plan_.vehicles());
        record_if_feasible();

        const double served = count(stops_) - count(plan_.skipped.stops());
        mean_route_stops_ = served / std::max(plan_.vehicles(), 1);
        diversification_rate_ =
            std::clamp(kDiversificationStops / served, kMinDiversificationRate, kMaxDiversificationRate);
        has_slow_steps_ = served > kSlowRouteStops * plan_.vehicles();
        double max_route_cost = 0;
        for (int vehicle = 0; vehicle < plan_.vehicles(); ++vehicle)
            max_route_cost = std::max(max_route_cost, plan_[vehicle].cost);
        penalty_manager_.set_load_floor(plan_.vehicles(), max_route_cost);
        penalty_manager_.update(plan_.penalties, {}, temperatures.initial, has_feasible_plan());

        const double cooling = temperatures.final / temperatures.initial;
        for (int done = 0; done < steps && !control_.stopped(); done += kBatchSteps)
            run_batch(focus, temperatures.initial * portable_pow(cooling, done / steps), rng);
        repair(focus, kMaxRepairShare * steps, temperatures.final, rng);
        if (!has_feasible_plan()) last_feasible_.update(plan_, kInfinity);
    }

    void run_batch(const Stops& focus, double temperature, Rng& rng) {
        typename S::PerRule violations{};
        plan_.skipped.surcharge = tuning::kSkipSurcharge * temperature;
        for (int done = 0; done < tuning::kBatchSteps; ++done) {
            if (has_slow_steps_ && control_.stopped()) break;
            const bool seeks_feasibility = !has_feasible_plan() && rng.chance(tuning::kInfeasibleRouteRate);
            const int stop = seeks_feasibility ? stop_on_infeasible_route(focus, rng) : focus[rng.below(count(focus))];
            step(stop, done, temperature, rng);
            for (int rule = 0; rule < S::kRules; ++rule) violations[rule] += plan_.violates(rule) ? 1 : 0;
        }
        penalty_manager_.update(plan_.penalties, violations, temperature, has_feasible_plan());
    }

    // A task that ends infeasible would lose all that it has gained since its last feasible plan. So it gets extra
    // steps on the infeasible routes, under penalties that rise at every step.
    void repair(const Stops& focus, double steps, double temperature, Rng& rng) {
        const Penalties adapted = plan_.penalties;
        for (int done = 0; done < steps && !plan_.is_feasible() && !control_.stopped(); ++done) {
            for (int rule = 0; rule < S::kRules; ++rule) {
                if (plan_.violates(rule))
                    plan_.penalties.set(rule, tuning::kRepairPenaltyIncrease * plan_.penalties[rule]);
            }
            step(stop_on_infeasible_route(focus, rng), done, temperature, rng);
        }
        plan_.penalties = adapted;
    }

    [[gnu::noinline]] void step(int stop, int number, double temperature, Rng& rng) {
        const double threshold = -temperature * portable_log(rng.uniform());
        if (!try_step(stop, number, threshold, rng)) return plan_.roll_back();
        if (linked_) {
            for (const int vehicle : plan_.changed()) linked_->solution.copy_from_plan(vehicle);
        }
        best_.mark_stale(plan_.changed());
        last_feasible_.mark_stale(plan_.changed());
        plan_.commit();
        record_if_feasible();
    }

    bool try_step(int stop, int number, double threshold, Rng& rng) {
        if (number % tuning::kStepsPerEdgeExchange == 1 && plan_.position(stop).is_routed())
            return try_edge_exchange(plan_, stop, neighbours_[stop], threshold, rng);
        if (linked_ && !rng.chance(diversification_rate_))
            return linked_->try_at(stop, mean_route_stops_, diversification_rate_, threshold, rng);
        return ruin_recreate_.try_at(stop, mean_route_stops_, threshold, rng);
    }

    // Uses rejection sampling, and settles for any stop after a number of draws.
    [[gnu::noinline]] int stop_on_infeasible_route(const Stops& focus, Rng& rng) const {
        for (int draws = 1;; ++draws) {
            const int stop = focus[rng.below(count(focus))];
            const Position position = plan_.position(stop);
            const bool infeasible = position.is_routed() && plan_[position.vehicle].excess != typename S::PerRule{};
            if (infeasible || draws == tuning::kInfeasibleRouteDraws) return stop;
        }
    }

    void record_if_feasible() {
        if (!plan_.is_feasible()) return;
        const double cost = plan_.cost();
        last_feasible_.update(plan_, cost);
        if (cost < best_.cost()) best_.update(plan_, cost);
    }

    const Instance& instance_;
    const Neighbours& neighbours_;
    Control& control_;
    Plan<S> plan_;
    RuinRecreate<S> ruin_recreate_;
    std::optional<LinkedRuinRecreate> linked_;
    PenaltyManager<S> penalty_manager_;
    bool has_slow_steps_ = false;
    double mean_route_stops_ = 0;
    double diversification_rate_ = 0;
    Stops stops_;  // all stops of the plan, including the skipped ones
    Snapshot best_;
    Snapshot last_feasible_;
};

}  // namespace

AnnealingTask AnnealingTask::from(const Instance& instance, const PricedRoutes& start, const Penalties& penalties) {
    AnnealingTask task;
    task.routes = start.routes;
    task.cost = start.cost;
    task.penalties = penalties;
    for (const VehicleType& type : instance.types) task.available.push_back(type.count);
    for (const int stop : unvisited_stops(instance, start.routes)) {
        Stops& list = instance.skip_cost(stop) < kInfinity ? task.skipped : task.unassigned;
        list.push_back(stop);
    }
    return task;
}

void AnnealerPool::run(std::vector<AnnealingTask>& tasks, Rng& rng) {
    const auto make_annealer = [&]<class S>() -> std::function<void(AnnealingTask&, Rng&)> {
        return std::bind_front(&Annealer<S>::run,
                               std::make_shared<Annealer<S>>(instance_, neighbours_, order_, control_));
    };
    const std::uint64_t seed = rng.next();
    control_.for_each(count(tasks), [&](int index, int thread) {
        if (!annealers_[thread]) annealers_[thread] = with_segment_for(instance_, make_annealer);
        Rng task_rng(seed + index);
        annealers_[thread](tasks[index], task_rng);
    });
}

}  // namespace emvrp::search::fleet
