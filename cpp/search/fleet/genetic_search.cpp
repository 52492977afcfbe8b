#include "search/fleet/genetic_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/sorting.hpp"

namespace emvrp::search::fleet {
namespace {

struct Individual {
    PricedRoutes plan;
    Penalties penalties;
    std::vector<int> successor;  // of each stop. It is 0 for a route's last stop and for a skipped one.
    std::vector<int> route_of;   // It is -1 for a skipped stop.

    Individual(PricedRoutes routes, Penalties adapted, int size)
        : plan(std::move(routes)), penalties(adapted), successor(size, 0), route_of(size, -1) {
        for (int route = 0; route < count(plan.routes); ++route) {
            int previous = 0;
            for (const int stop : plan.routes[route].stops) {
                successor[previous] = stop;
                route_of[stop] = route;
                previous = stop;
            }
        }
    }

    // The number of this plan's legs that the other plan drives in neither direction.
    [[nodiscard]] int broken_pairs_distance(const Individual& other) const {
        int distance = 0;
        for (int stop = 1; stop < count(successor); ++stop) {
            const int next = successor[stop];
            const bool is_shared = other.successor[stop] == next || (next != 0 && other.successor[next] == stop);
            distance += is_shared ? 0 : 1;
        }
        return distance;
    }
};

// The donor's routes that an offspring takes, and the receiver's routes that they replace.
struct RouteExchange {
    std::vector<bool> taken{};
    std::vector<bool> replaced{};
    double mismatch = kInfinity;  // the stops that will need repair, for each leg that is new to the receiver
};

// Takes a random number of the donor's routes near a random stop. They replace each route that loses most of its stops.
RouteExchange draw_exchange(const Instance& instance, const Individual& receiver, const Individual& donor, Rng& rng) {
    const Routes& donor_routes = donor.plan.routes;
    const Routes& receiver_routes = receiver.plan.routes;
    const int centre = 1 + rng.below(instance.stops);
    std::vector<std::pair<double, int>> nearest;
    for (int route = 0; route < count(donor_routes); ++route) {
        const int sample = donor_routes[route].stops[rng.below(count(donor_routes[route].stops))];
        const bool has_centre = route == donor.route_of[centre];
        nearest.emplace_back(has_centre ? -1 : instance.distances.shorter_direction(centre, sample), route);
    }
    sort_keyed(nearest);
    const int max_routes = std::clamp(count(donor_routes) / 2, 1, tuning::kMaxExchangedRoutes);
    nearest.resize(std::min(count(donor_routes), 1 + rng.below(max_routes)));

    RouteExchange exchange{.taken = std::vector<bool>(donor_routes.size()),
                           .replaced = std::vector<bool>(receiver_routes.size())};
    std::vector<int> lost_stops(receiver_routes.size(), 0);
    int new_legs = 0;
    for (const auto& [distance, route] : nearest) {
        exchange.taken[route] = true;
        for (const int stop : donor_routes[route].stops) {
            if (receiver.route_of[stop] >= 0) ++lost_stops[receiver.route_of[stop]];
            if (receiver.successor[stop] != donor.successor[stop]) ++new_legs;
        }
    }
    int to_repair = 0;
    for (int route = 0; route < count(receiver_routes); ++route) {
        const int kept_stops = count(receiver_routes[route].stops) - lost_stops[route];
        exchange.replaced[route] = lost_stops[route] > kept_stops;
        to_repair += std::min(lost_stops[route], kept_stops);
    }
    exchange.mismatch = (to_repair + 1.0) / (new_legs + tuning::kMinChangedLegs);
    return exchange;
}

// Returns the offspring as the task that will insert its missing stops and educate it. Where SREX improves its choice
// of routes by local search, we take the best of a few random choices.
AnnealingTask srex(const Instance& instance, const Individual& receiver, const Individual& donor, Rng& rng) {
    RouteExchange exchange;
    for (int draw = 0; draw < tuning::kExchangesDrawn; ++draw) {
        RouteExchange drawn = draw_exchange(instance, receiver, donor, rng);
        if (drawn.mismatch < exchange.mismatch) exchange = std::move(drawn);
    }
    const auto append = [](Stops& list, const Route& route) {
        list.insert(list.end(), route.stops.begin(), route.stops.end());
    };
    PricedRoutes plan;
    Stops focus;
    Stops unassigned;
    for (int route = 0; route < count(donor.plan.routes); ++route) {
        if (!exchange.taken[route]) continue;
        plan.routes.push_back(donor.plan.routes[route]);
        append(focus, plan.routes.back());
    }
    const auto is_taken = [&](int stop) { return donor.route_of[stop] >= 0 && exchange.taken[donor.route_of[stop]]; };
    for (int route = 0; route < count(receiver.plan.routes); ++route) {
        Route rest = receiver.plan.routes[route];
        if (std::erase_if(rest.stops, is_taken) > 0) append(focus, rest);
        if (exchange.replaced[route]) {
            append(unassigned, rest);
        } else {
            plan.routes.push_back(std::move(rest));
        }
    }
    AnnealingTask offspring = AnnealingTask::from(instance, plan, receiver.penalties);
    // The optional stops of a replaced route are unassigned, and not skipped.
    std::erase_if(offspring.skipped, [&](int stop) { return receiver.route_of[stop] >= 0; });
    offspring.unassigned = std::move(unassigned);
    offspring.focus = std::move(focus);
    rng.shuffle(offspring.unassigned);
    return offspring;
}

// Repeatedly takes the cheapest individual that is farther than `min_distance` from all survivors so far. If there is
// none, it takes the one that is farthest from them. The cheapest of all therefore comes first.
void select_survivors(std::vector<Individual>& population, int size, double min_distance) {
    constexpr int selected = -1;
    stable_sort_by(population, [](const Individual& individual) { return individual.plan.cost; });
    std::vector<Individual> survivors;
    std::vector<int> distances(population.size(), count(population.front().successor));  // to the nearest survivor
    while (count(survivors) < std::min(size, count(population))) {
        auto pick = std::ranges::find_if(distances, [&](int distance) { return distance > min_distance; });
        if (pick == distances.end()) pick = std::ranges::max_element(distances);
        *pick = selected;
        survivors.push_back(std::move(population[pick - distances.begin()]));
        for (int i = 0; i < count(population); ++i) {
            if (distances[i] != selected)
                distances[i] = std::min(distances[i], population[i].broken_pairs_distance(survivors.back()));
        }
    }
    population = std::move(survivors);
}

class GeneticSearch {
public:
    GeneticSearch(const Instance& instance, double typical_leg_cost, AnnealerPool& pool, Budget& budget, Rng& rng)
        : instance_(instance), leg_cost_(typical_leg_cost), pool_(pool), budget_(budget), rng_(rng) {}

    // Each individual is a short annealing run from the start. The first two measure the speed, which decides how many
    // more the budget allows.
    void initialise(const PricedRoutes& start) {
        using namespace tuning;
        const int nodes = instance_.size();
        AnnealingTask task = AnnealingTask::from(instance_, start, Penalties::initial(instance_, leg_cost_));
        task.temperatures = scaled(kInitialPopulationTemperatures);
        population_.emplace_back(start, task.penalties, nodes);
        for (int created = 0; created < size_ && !budget_.exhausted();) {
            const double steps = Budget::whole_run(kStepsPerIteration * budget_.left(), budget_.progress());
            const double pairs = kPairsFactor * std::sqrt(steps / nodes) * std::max(1.0, kSmallGeneticNodes / nodes);
            size_ = 2 * static_cast<int>(std::clamp(pairs, kMinPairs, kMaxPairs));
            task.steps = std::min(kInitialPopulationShare * steps / size_, kMaxInitialStepsPerStop * nodes);
            std::vector<AnnealingTask> tasks(created == 0 ? 2 : std::max(2, size_ - created), task);
            pool_.run(tasks, rng_);
            for (AnnealingTask& done : tasks) add_result(done, done.penalties);
            created += count(tasks);
        }
        // At least the worst is dropped, which is usually the start.
        select_survivors(population_, std::min(size_, std::max(1, count(population_) - 1)), 0);
    }

    // The distance that survivors must keep falls to zero, so that the population converges as the budget ends.
    PricedRoutes evolve() {
        double diversity = 0;
        for (const Individual& individual : population_)
            diversity += individual.broken_pairs_distance(population_.front());
        diversity /= count(population_);
        const double start = budget_.progress();
        while (count(population_) > 1 && !budget_.exhausted()) {
            const double remaining = 1 - budget_.progress_since(start);
            std::vector<AnnealingTask> tasks;
            while (count(tasks) < size_) tasks.push_back(make_offspring());
            stable_sort_descending_by(tasks, &AnnealingTask::steps);  // This balances the threads.
            // An education is too short to adapt the penalties, so offspring keep those of a parent.
            const Penalties inherited = tasks.front().penalties;
            pool_.run(tasks, rng_);
            for (AnnealingTask& done : tasks) add_result(done, inherited);
            select_survivors(population_, size_, tuning::kDiversityShare * diversity * remaining);
        }
        return population_.front().plan;
    }

private:
    [[nodiscard]] tuning::Temperatures scaled(tuning::Temperatures in_legs) const {
        return {.initial = in_legs.initial * leg_cost_, .final = in_legs.final * leg_cost_};
    }

    // The receiver wins a binary tournament, and the donor is any other individual.
    AnnealingTask make_offspring() {
        const int size = count(population_);
        const int receiver = std::min({rng_.below(size), rng_.below(size)});
        const int donor = (receiver + 1 + rng_.below(size - 1)) % size;
        AnnealingTask offspring = srex(instance_, population_[receiver], population_[donor], rng_);
        offspring.steps = tuning::kOffspringStepsPerStop * count(offspring.focus);
        offspring.temperatures = scaled(tuning::kOffspringTemperatures);
        return offspring;
    }

    void add_result(AnnealingTask& task, const Penalties& penalties) {
        budget_.spend((task.steps + tuning::kSetupStepsPerStop * instance_.size()) / tuning::kStepsPerIteration);
        if (task.best.cost == kInfinity) return;
        budget_.report(task.best.routes, task.best.cost);
        population_.emplace_back(std::move(task.best), penalties, instance_.size());
    }

    const Instance& instance_;
    double leg_cost_;
    AnnealerPool& pool_;
    Budget& budget_;
    Rng& rng_;
    std::vector<Individual> population_;
    int size_ = 2;  // that the population should have
};

}  // namespace

bool genetic_search_pays(const Instance& instance, const PricedRoutes& plan, double steps) {
    using namespace tuning;
    double served = 0;
    for (const Route& route : plan.routes) served += count(route.stops);
    const bool has_routes_to_exchange = count(plan.routes) >= std::max(kGeneticMinRoutes, served / kLongRouteStops);
    const double needed_per_stop =
        std::max(kGeneticMinStepsPerStop, kGeneticMinStepsPerStopFactor * instance.stops * instance.stops);
    return plan.cost < kInfinity && has_routes_to_exchange && steps / served >= needed_per_stop;
}

PricedRoutes genetic_search(const Instance& instance, const PricedRoutes& start, double typical_leg_cost,
                            AnnealerPool& pool, Budget& budget, Rng& rng) {
    GeneticSearch search(instance, typical_leg_cost, pool, budget, rng);
    search.initialise(start);
    return search.evolve();
}

}  // namespace emvrp::search::fleet
