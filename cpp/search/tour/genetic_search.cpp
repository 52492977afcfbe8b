#include "search/tour/genetic_search.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "search/tour/eax.hpp"
#include "search/tour/local_search.hpp"
#include "search/tour/tuning.hpp"
#include "support/sorting.hpp"

namespace emvrp::search::tour {
namespace {

// Random insertion: the nodes come in random order, and each goes where it adds the least energy. It takes O(n^2). If
// the run stops, the remaining nodes go last.
Order random_insertion(const PathProblem& problem, Rng& rng, Control& control) {
    Order order{0, problem.last()};
    std::vector<int> unvisited = sequence(1, problem.last());
    rng.shuffle(unvisited);
    const double forbidden_length = 2 * problem.distances.longest() * problem.size() + 1;
    const auto leg = [&](int from, int to) { return std::min(problem.new_leg(from, to), forbidden_length); };
    std::vector<double> legs{leg(0, problem.last())};
    double empty_mass = problem.final_mass;
    for (const double demand : problem.demands) empty_mass += std::min(demand, 0.0);
    double deliveries = 0;
    while (!unvisited.empty()) {
        if (unvisited.size() % kSlowSteps == 0 && control.stopped()) break;
        const int node = unvisited.back();
        unvisited.pop_back();
        const double demand = problem.demands[node];
        // The vehicle's mass grows in step with the tour, so that early choices see its final ratio to the load.
        const double scaled_empty_mass = std::max(empty_mass * count(order) / problem.size(),
                                                  tuning::kMinMassPerDemand * std::abs(demand) + tuning::kMinMass);
        double mass = scaled_empty_mass + deliveries;
        double distance = 0;
        std::pair best{kInfinity, 0};
        for (int position = 0; position < count(legs); ++position) {
            const double leg_in = leg(order[position], node);
            const double detour = leg_in + leg(node, order[position + 1]) - legs[position];
            // A delivery is carried from the start. A pickup is carried to the end, which is the same up to a constant
            // and the detour.
            const double own_load_energy = demand * (distance + leg_in) - std::min(demand, 0.0) * detour;
            best = std::min(best, {mass * detour + own_load_energy, position});
            distance += legs[position];
            mass -= problem.demands[order[position + 1]];
        }
        const int position = best.second;
        legs[position] = leg(order[position], node);
        legs.insert(legs.begin() + position + 1, leg(node, order[position + 1]));
        order.insert(order.begin() + position + 1, node);
        deliveries += std::max(demand, 0.0);
    }
    order.insert(order.end() - 1, unvisited.begin(), unvisited.end());
    return order;
}

struct Individual {
    Order order;
    double cost = kInfinity;  // It stays infinite if the run stopped before the individual was made.
};

class GeneticSearch {
public:
    GeneticSearch(const PathProblem& problem, std::vector<Order> starts, const OnImprovement& on_improvement,
                  Budget& budget, Rng& rng)
        : problem_(problem),
          on_improvement_(on_improvement),
          starts_(std::move(starts)),
          budget_(budget),
          rng_(rng),
          workers_(budget.control().threads()) {
        for (const Order& start : starts_) record({start, problem.cost(start)});
        stable_sort_descending_by(starts_, [&](const Order& order) { return problem.cost(order); });
    }

    // Starts a new population whenever the last has stopped improving.
    Order run() {
        budget_.restart_clock();
        while (!budget_.exhausted()) {
            initialise();
            recombine();
            double best_cost = kInfinity;
            for (int stale = 0; stale < tuning::kMaxStaleMutations && !budget_.exhausted();) {
                mutate();
                recombine();
                const double cost = std::ranges::min_element(population_, {}, &Individual::cost)->cost;
                const bool improved = cost < best_cost * (1 - tuning::kCostTolerance);
                if (improved) best_cost = cost;
                stale = improved ? 0 : stale + 1;
            }
        }
        return best_.order;
    }

private:
    struct Worker {
        Worker(const PathProblem& problem, Control& control) : search(problem, control), eax(problem) {}
        LocalSearch search;
        Eax eax;
    };

    // The kicks for each of `tours`, which together may take `max_share` of the budget that is left.
    [[nodiscard]] int kicks_for(int tours, double per_node, double max_share) const {
        return static_cast<int>(std::ceil(std::min(max_share * budget_.left() / tours, per_node * problem_.size())));
    }

    void record(const Individual& individual) {
        if (individual.cost < best_.cost || best_.order.empty()) {
            best_ = individual;
            on_improvement_(best_.order);
        }
    }

    // Each task has its own random generator, so the outcome does not depend on the threads.
    template <class Task>
    void in_parallel(int tasks, const Task& task) {
        const std::uint64_t seed = rng_.next();
        budget_.control().for_each(tasks, [&](int index, int thread) {
            if (!workers_[thread]) workers_[thread] = std::make_unique<Worker>(problem_, budget_.control());
            Rng rng(seed + index);
            if (!budget_.control().stopped()) task(index, *workers_[thread], rng);
        });
    }

    Individual anneal(LocalSearch& search, const Order& order, int kicks, double temperature, Rng& rng) const {
        search.descend_from(order, rng);
        search.anneal(kicks, temperature * problem_.load_share, rng);
        return {search.tour().order(), problem_.cost(search.tour().order())};
    }

    // Adds batches of individuals, from the given starts and then from random insertion, until its share is spent.
    void initialise() {
        using namespace tuning;
        population_.clear();
        const double start = budget_.progress();
        const double end = start + (1 - start) * kInitialPopulationShare;
        const int max_size = std::min(kMaxPopulation, 2 * problem_.size());
        const double kicks_per_node = kMinInitialKicksPerNode + (1 - kMinInitialKicksPerNode) * problem_.load_share;
        do {
            const int pairs = std::clamp(count(population_) / kIndividualsPerNewPair, 1, kMaxNewPairs);
            std::vector<Individual> batch(2 * pairs);
            for (Individual& individual : batch) {
                if (starts_.empty()) break;
                individual.order = std::move(starts_.back());
                starts_.pop_back();
            }
            const int kicks = kicks_for(count(batch), kicks_per_node, kMaxBatchShare);
            in_parallel(count(batch), [&](int index, Worker& worker, Rng& rng) {
                Individual& individual = batch[index];
                if (individual.order.empty()) individual.order = random_insertion(problem_, rng, budget_.control());
                individual = anneal(worker.search, individual.order, kicks, kInitialTemperature, rng);
            });
            budget_.spend(count(batch) * (kicks + kInitialWorkPerNode * problem_.size()));
            for (Individual& individual : batch) {
                if (individual.cost == kInfinity) continue;
                record(individual);
                population_.push_back(std::move(individual));
            }
        } while (count(population_) < max_size && !budget_.exhausted() && budget_.progress() < end);
    }

    // Runs generations of EAX until they stop improving the population.
    void recombine() {
        using namespace tuning;
        if (budget_.exhausted()) return;
        const int size = count(population_);
        EdgeFrequencies frequencies(problem_.size(), size);
        for (const Individual& individual : population_) frequencies.add(individual.order);
        for (int stale = 0; stale < kMaxStaleGenerations && !budget_.exhausted();) {
            rng_.shuffle(population_);
            std::vector<Individual> offspring(size);
            std::vector<int> tried(size, 0);
            in_parallel(size, [&](int index, Worker& worker, Rng& rng) {
                Tour& tour = worker.search.tour();
                tour.assign(population_[index].order);
                const Order& parent_b = population_[(index + 1) % size].order;
                const Eax::Result result = worker.eax.best_offspring(tour, parent_b, frequencies, rng);
                tried[index] = result.offspring_tried;
                if (result.move.empty()) return;
                worker.search.apply(result.move);
                worker.search.descend();
                offspring[index] = {tour.order(), tour.cost()};
            });
            int improved = 0;
            for (int index = 0; index < size; ++index) {
                budget_.spend((kOffspringWork + kOffspringWorkPerNode * problem_.size()) * (tried[index] + 1) +
                              kParentsWorkPerNode * problem_.size());
                if (offspring[index].order.empty()) continue;
                frequencies.replace(population_[index].order, offspring[index].order);
                population_[index] = std::move(offspring[index]);
                record(population_[index]);
                ++improved;
            }
            stale = kIndividualsPerGain * improved > size ? 0 : stale + 1;
        }
    }

    // Anneals copies of some good individuals. A mutant replaces the worst individual, unless it is a clone by cost.
    void mutate() {
        using namespace tuning;
        stable_sort_by(population_, &Individual::cost);
        std::vector<Individual> mutants(2 * std::max(1, count(population_) / kIndividualsPerMutantPair));
        const int kicks = kicks_for(count(mutants), kMutationKicksPerNode, kMaxMutationShare);
        in_parallel(count(mutants), [&](int index, Worker& worker, Rng& rng) {
            // The parent is in the better half, and the cube favours the very best.
            const double draw = rng.uniform();
            const Individual& parent = population_[static_cast<int>(count(population_) * draw * draw * draw / 2)];
            mutants[index] = anneal(worker.search, parent.order, kicks, kMaxMutationTemperature * rng.uniform(), rng);
        });
        budget_.spend(count(mutants) * (kicks + kMutationWorkPerNode * problem_.size()));
        for (Individual& mutant : mutants) {
            if (mutant.cost == kInfinity) continue;
            record(mutant);
            const bool is_clone = std::ranges::any_of(population_, [&](const Individual& individual) {
                return std::abs(individual.cost - mutant.cost) <= kCostTolerance * mutant.cost;
            });
            const auto worst = std::ranges::max_element(population_, {}, &Individual::cost);
            if (!is_clone && mutant.cost < worst->cost) *worst = std::move(mutant);
        }
    }

    const PathProblem& problem_;
    const OnImprovement& on_improvement_;
    std::vector<Order> starts_;  // those that are still unused, with the cheapest last
    Budget& budget_;
    Rng& rng_;
    std::vector<std::unique_ptr<Worker>> workers_;  // one for each thread
    std::vector<Individual> population_;
    Individual best_;
};

}  // namespace

Order genetic_search(const PathProblem& problem, std::vector<Order> starts, const OnImprovement& on_improvement,
                     Budget& budget, Rng& rng) {
    return GeneticSearch(problem, std::move(starts), on_improvement, budget, rng).run();
}

}  // namespace emvrp::search::tour
