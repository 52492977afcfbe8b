#include "search/fleet/fleet_search.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "model/hilbert_curve.hpp"
#include "model/route.hpp"
#include "search/fleet/bin_completion.hpp"
#include "search/fleet/coarsening.hpp"
#include "search/fleet/construction.hpp"
#include "search/fleet/decomposition.hpp"
#include "search/fleet/genetic_search.hpp"
#include "search/fleet/neighbourhood.hpp"
#include "search/fleet/savings.hpp"
#include "search/tour/each_route.hpp"
#include "support/portable_math.hpp"
#include "support/sorting.hpp"

namespace emvrp::search::fleet {
namespace {

// The mean length of a leg between two near stops. A few huge legs must not set the temperature, so they are left out.
double typical_leg_length(const Instance& instance, const Neighbours& neighbours) {
    using namespace tuning;
    const Distances& distances = instance.distances;
    std::vector<double> legs;
    std::vector<double> depot_legs;
    for (int stop = 1; stop < instance.size(); ++stop) {
        const auto nearest = neighbours[stop];
        const double leg =
            distances.shorter_direction(stop, nearest[std::min(count(nearest) - 1, kTypicalNeighbourRank)]);
        if (leg > 0) legs.push_back(std::min(leg, distances.longest()));
        depot_legs.push_back(std::min(distances.shorter_direction(0, stop), distances.longest()));
    }
    const double outlier = kOutlierFactor * quantile(legs, kOutlierQuantile);
    double total = 0;
    for (const double leg : legs) {
        if (leg <= outlier) total += leg;
    }
    total = std::max(total, kMinShareOfDepotLeg * quantile(depot_legs, 1 - kOutlierQuantile));
    if (instance.has(Feature::times)) total *= kTimedLegFactor;
    return total / instance.size();
}

// The cost of that leg at half load, for the mean vehicle of these routes. Temperatures are multiples of it.
double typical_leg_cost(const Instance& instance, const Neighbours& neighbours, const Routes& routes) {
    double load = 0;
    for (int stop = 1; stop < instance.size(); ++stop) load += instance.deliveries[stop] + instance.pickups[stop];
    const double half_load = load / std::clamp(count(routes), 1, instance.vehicles) / 2;
    double total = routes.empty() ? Energy<>::cost_per_distance(instance.types.front(), half_load) : 0;
    for (const Route& route : routes) total += Energy<>::cost_per_distance(instance.types[route.type], half_load);
    const double cost = total / std::max(count(routes), 1) * typical_leg_length(instance, neighbours);
    const double lowest_temperature = cost * tuning::kMinInitialTemperature / tuning::kMinCoolingRatio;
    return std::isnormal(lowest_temperature) ? cost : 1;
}

Routes search_as_numbered(const Instance& instance, const Routes& start, Budget& budget, std::uint64_t seed,
                          tuning::Temperatures temperatures);

class FleetSearch {
public:
    FleetSearch(const Instance& instance, const Neighbours& neighbours, Budget& budget, std::uint64_t seed,
                tuning::Temperatures temperatures)
        : instance_(instance),
          neighbours_(neighbours),
          stops_(instance.stops),
          temperatures_(temperatures),
          budget_(budget),
          rng_(seed),
          pool_(instance, neighbours, budget.control()) {}

    Routes run(const Routes& start) {
        PricedRoutes plan = initial_plan(start);
        record(plan);
        if (budget_.exhausted() && (plan.cost < kInfinity || budget_.control().stopped())) return best_.routes;
        leg_cost_ = typical_leg_cost(instance_, neighbours_, plan.routes);
        if (plan.cost == kInfinity) complete(plan);
        budget_.restart_clock();
        if (plan.routes != start && coarsening_pays(plan)) replan_coarsely(plan);
        chains_.assign(1, AnnealingTask::from(instance_, plan, Penalties::initial(instance_, leg_cost_)));
        anneal();
        return has_feasible_plan() ? best_.routes : chains_[0].routes;
    }

    Routes with_missing_stops(Routes routes) {
        PricedRoutes plan = priced(std::move(routes));
        leg_cost_ = typical_leg_cost(instance_, neighbours_, plan.routes);
        if (plan.cost == kInfinity) complete(plan);
        return plan.routes;
    }

private:
    [[nodiscard]] bool has_feasible_plan() const { return best_.cost < kInfinity; }
    [[nodiscard]] double steps_left() const { return tuning::kStepsPerIteration * budget_.left(); }
    [[nodiscard]] PricedRoutes priced(Routes routes) const {
        const double cost = plan_cost(instance_, routes);
        return {std::move(routes), cost};
    }

    void record(const PricedRoutes& plan) {
        if (plan.cost >= best_.cost) return;
        EMVRP_CHECK(visits_no_stop_twice(instance_, plan.routes));
        EMVRP_CHECK(agree(plan.cost, plan_cost(instance_, plan.routes), std::abs(plan.cost)));
        best_ = plan;
        budget_.report(plan.routes, plan.cost);
    }

    [[nodiscard]] PricedRoutes initial_plan(const Routes& start) {
        Control& control = budget_.control();
        PricedRoutes plan = priced(savings_plan(instance_, neighbours_, control));
        const auto prefer_unless_worse = [&](Routes routes) {
            PricedRoutes other = priced(std::move(routes));
            if (!other.routes.empty() && other.cost <= plan.cost) plan = std::move(other);
        };
        if (instance_.vehicles == 1 && instance_.has(Feature::times) && !instance_.has(Feature::optional_stops))
            prefer_unless_worse({Route{0, window_order(instance_)}});
        prefer_unless_worse(start);
        // The curve's plan is too poor to start from, but is worth having in case the search finds no other.
        if (plan.cost == kInfinity || control.stopped()) record(priced(curve_plan(instance_)));
        return plan;
    }

    // Inserts the stops that have no vehicle, by a task without steps whose penalties all but forbid violations.
    void complete(PricedRoutes& plan) {
        const Penalties penalties = Penalties::initial(instance_, tuning::kCompletionPenaltyFactor * leg_cost_);
        std::vector tasks{AnnealingTask::from(instance_, plan, penalties)};
        pool_.run(tasks, rng_);
        record(tasks[0].best);
        plan = tasks[0].cost < kInfinity ? best_ : PricedRoutes{std::move(tasks[0].routes)};
    }

    [[nodiscard]] bool coarsening_pays(const PricedRoutes& plan) const {
        using namespace tuning;
        const int route_stops = stops_ / std::max(count(plan.routes), 1);
        const double iterations_per_stop = budget_.left() / stops_;
        return kCoarseningSupport.models(instance_.features) && plan.cost < kInfinity && stops_ >= kMinStopsToCoarsen &&
               route_stops >= kMinClustersPerRoute * kClusterStops &&
               iterations_per_stop >= kMinCoarseIterationsPerStop && iterations_per_stop <= kMaxCoarseIterationsPerStop;
    }

    // Solves the coarse problem with this same search, and refines its routes with the tour search.
    void replan_coarsely(PricedRoutes& plan) {
        using namespace tuning;
        const std::vector<Stops> clusters = cluster_stops(instance_, plan.routes);
        Budget share = budget_.share(kCoarseBudgetShare);
        Routes routes = expand_clusters(
            clusters, search_as_numbered(instance_.merged(clusters), {}, share, rng_.next(), kCoarseTemperatures));
        if (!unvisited_stops(instance_, routes).empty()) return;
        PricedRoutes refined = after_tour_search(std::move(routes), kRefinementKicksPerStop);
        budget_.spend(share.spent());
        if (refined.cost < kInfinity) plan = std::move(refined);
    }

    PricedRoutes after_tour_search(Routes routes, double kicks_per_stop) {
        const double kicks = std::min(tuning::kMaxTourSearchShare * budget_.left(), kicks_per_stop * stops_);
        PricedRoutes plan =
            priced(tour::order_each_route(instance_, std::move(routes), kicks, rng_.next(), budget_.control()));
        budget_.spend(kicks);
        record(plan);
        return plan;
    }

    // The ends of the cooling schedule, in units of cost.
    [[nodiscard]] tuning::Temperatures schedule() const {
        using namespace tuning;
        const double nodes = instance_.size();
        const double for_budget =
            temperatures_.initial * portable_pow(steps_left() / nodes / kReferenceStepsPerStop, kTemperatureExponent);
        const double floor = std::clamp(kSmallPlanNodes / nodes, kMinInitialTemperature, kSmallPlanTemperature);
        const double initial = leg_cost_ * std::clamp(for_budget, floor, kMaxInitialTemperature);
        return {.initial = initial, .final = std::min(initial / kMinCoolingRatio, leg_cost_ * temperatures_.final)};
    }

    // The main loop, which uses up the budget.
    void anneal() {
        using namespace tuning;
        const double nodes = instance_.size();
        const Temperatures ends = schedule();
        const auto temperature_at = [&](double progress) {
            return ends.initial * portable_pow(ends.final / ends.initial, progress);
        };
        const double start = budget_.progress();
        double last_synchronised = 0;
        // The limit on a round's steps doubles, so the first rounds are short and show the speed early.
        for (double limit = kFirstRoundStepsPerStop * nodes; !budget_.exhausted(); limit *= 2) {
            if (budget_.progress_since(start) > kPackAfterProgress || limit > kPackAfterStepsPerStop * nodes)
                pack_if_needed();
            const double progress = budget_.progress_since(start);
            const double left = steps_left();
            if (limit > kGeneticAfterStepsPerStop * nodes && progress < kGeneticBeforeProgress &&
                genetic_search_pays(instance_, best_, left))
                return record(genetic_search(instance_, best_, leg_cost_, pool_, budget_, rng_));

            const double run_steps = Budget::whole_run(left, progress);
            const double usual_steps =
                std::clamp(run_steps / kRounds, kMinRoundStepsPerStop * nodes, kMaxRoundStepsPerStop * nodes);
            const double steps = std::min({limit, left, usual_steps});
            const double progress_after = progress + (1 - progress) * steps / std::max(left, 1.0);
            run_round(steps, run_steps, {temperature_at(progress), temperature_at(progress_after)});
            budget_.spend(std::max(steps, kMinChargedSteps) / kStepsPerIteration);
            if (progress > last_synchronised + kSynchronisationInterval && has_feasible_plan()) {
                last_synchronised = progress;
                synchronise_chains();
            }
        }
    }

    // Shares `steps` among the chains. The number of tasks depends on the whole run's steps, and never on the threads.
    void run_round(double steps, double run_steps, tuning::Temperatures temperatures) {
        stable_sort_by(chains_, &AnnealingTask::cost);
        const bool is_feasible = chains_[0].cost < kInfinity;
        const int subproblems = is_feasible ? subproblem_count(stops_, count(chains_[0].routes), run_steps) : 1;
        const bool decomposes = subproblems > 1;
        const int min_chains = decomposes ? 1 : 2;
        const int max_chains = std::max(1, kEnoughTasks / subproblems);
        const int chains = static_cast<int>(
            std::clamp<double>(run_steps / stops_ / tuning::kChainStepsPerStop, min_chains, max_chains));
        while (decomposes && chains_.back().cost == kInfinity) chains_.pop_back();
        while (count(chains_) < chains) chains_.push_back(AnnealingTask(chains_[0]));
        chains_.resize(chains);
        for (AnnealingTask& chain : chains_) {
            chain.steps = steps / chains;
            chain.temperatures = temperatures;
        }
        if (decomposes) {
            anneal_decomposed(instance_, neighbours_, chains_, subproblems, pool_, rng_);
        } else {
            pool_.run(chains_, rng_);
        }
        for (const AnnealingTask& chain : chains_) record(chain.best);
    }

    // All chains continue from the cheapest. If its routes are long, the tour search first improves their order.
    void synchronise_chains() {
        AnnealingTask leader = *std::ranges::min_element(chains_, {}, &AnnealingTask::cost);
        const int served = stops_ - count(leader.skipped);
        if (served > tuning::kLongRouteStops * count(leader.routes) && leader.cost < kInfinity) {
            PricedRoutes improved = after_tour_search(leader.routes, tuning::kSynchronisationKicksPerStop);
            leader.routes = std::move(improved.routes);
            leader.cost = improved.cost;
        }
        chains_.assign(1, leader);
    }

    // Tries bin packing once, if the annealing has found no way to fit the loads.
    void pack_if_needed() {
        if (has_feasible_plan() || tried_packing_) return;
        if (stops_ > tuning::kMaxStopsToPack || !kPackingSupport.admits(instance_.features)) return;
        AnnealingTask& chain = chains_[0];
        if (std::ranges::none_of(chain.routes, [&](const Route& route) { return is_overloaded(instance_, route); }))
            return;
        tried_packing_ = true;
        Budget share = budget_.share(tuning::kPackingBudgetShare);
        const PricedRoutes packed = priced(pack_stops(instance_, chain.routes, share, rng_));
        budget_.spend(share.spent());
        if (packed.routes.empty()) return;
        record(packed);
        chain.routes = packed.routes;
        chain.cost = packed.cost;
    }

    const Instance& instance_;
    const Neighbours& neighbours_;
    int stops_;
    tuning::Temperatures temperatures_;  // in typical legs
    Budget& budget_;
    Rng rng_;
    AnnealerPool pool_;
    double leg_cost_ = 0;
    bool tried_packing_ = false;
    std::vector<AnnealingTask> chains_;
    PricedRoutes best_;
};

Routes search_as_numbered(const Instance& original, const Routes& start, Budget& budget, std::uint64_t seed,
                          tuning::Temperatures temperatures) {
    std::optional<Instance> with_matrix;
    if (original.distances.has_positions() && !budget.exhausted())
        with_matrix = original.tabulated(budget.control().remaining());
    const Instance& instance = with_matrix ? *with_matrix : original;
    const Neighbours neighbours = granular_neighbours(instance, budget.control());
    if (!neighbours.complete()) return {};
    return FleetSearch(instance, neighbours, budget, seed, temperatures).run(start);
}

Routes renumbered(Routes routes, const std::vector<int>& new_number) {
    for (Route& route : routes) {
        for (int& stop : route.stops) stop = new_number[stop];
    }
    return routes;
}

}  // namespace

Routes search_fleet(const Instance& instance, const Routes& start, Budget& budget, std::uint64_t seed) {
    // Numbering the stops along a Hilbert curve puts near stops close in memory. A matrix would have to be copied.
    const bool has_matrix = instance.has(Feature::matrix) || instance.sole_type().durations;
    if (has_matrix || instance.stops < tuning::kMinStopsToRenumber || budget.exhausted())
        return search_as_numbered(instance, start, budget, seed, tuning::kTemperatures);
    const HilbertNumbering curve(instance);
    budget.set_original_numbers(curve.old_numbers);
    const Routes routes =
        search_as_numbered(curve.instance, renumbered(start, curve.new_numbers), budget, seed, tuning::kTemperatures);
    return renumbered(routes, curve.old_numbers);
}

Routes repair(const Instance& instance, const Routes& routes, std::uint64_t seed, Control& control) {
    const Neighbours neighbours = granular_neighbours(instance, control);
    if (!neighbours.complete()) return {};
    Budget budget = Budget::for_subproblem(control, 0, kInfinity);
    return FleetSearch(instance, neighbours, budget, seed, tuning::kTemperatures)
        .with_missing_stops(without_offending_stops(instance, routes, control));
}

Routes reorder(const Instance& instance, Routes routes, double iterations, std::uint64_t seed, Control& control) {
    return tour::order_each_route(instance, std::move(routes), iterations, seed, control, search_fleet);
}

}  // namespace emvrp::search::fleet
