#include "search/fleet_search.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "search/coarsening.hpp"
#include "search/fleet_annealer.hpp"
#include "search/fleet_breeding.hpp"
#include "search/reorder.hpp"
#include "search/savings.hpp"

namespace emvrp::search {
namespace {

constexpr int kSmallestSplit = 150;
constexpr int kGroupSize = 750;

// The annealing runs in rounds. In each, a large fleet is split into groups of nearby routes that are
// annealed side by side. A small one is annealed whole in two separate chains.
class FleetSearch {
public:
    FleetSearch(const Instance& instance, const Neighbours& neighbours, Budget& budget, std::uint64_t seed)
        : instance_(instance),
          neighbours_(neighbours),
          budget_(budget),
          rng_(seed),
          annealers_(instance, neighbours, budget.control()) {}

    std::vector<Route> run(const std::vector<Route>& start) {
        Control& control = budget_.control();
        Routes first{savings_plan(instance_, neighbours_, control)};
        first.cost = plan_energy(instance_, first.routes);
        for (const auto& other : {start, control.stopped() ? curve_plan(instance_) : std::vector<Route>()}) {
            if (const double cost = plan_energy(instance_, other); !other.empty() && cost <= first.cost)
                first = {other, cost};
        }
        note(first);
        if (budget_.exhausted()) return best_.routes;
        budget_.start_now();
        if (first.routes != start) reshape(first);
        const double leg = typical_leg_cost(first.routes);
        const Penalties penalties{100 * leg / instance_.capacity, 100 * leg / instance_.max_distance, 100 * leg};
        chains_.resize(2);
        for (Stint& chain : chains_) {
            chain.routes = first.routes;
            chain.cost = first.cost;
            chain.most_vehicles = instance_.vehicles;
            chain.penalties = penalties;
        }

        const double stops = instance_.size();
        const auto steps_left = [&] { return kStepsPerIteration * budget_.left(); };
        // A short run cannot afford to melt its start.
        const double hottest = leg * std::clamp(2 * std::pow(steps_left() / stops / 3000, 0.4), 0.05, 4.0);
        const double coldest = std::min(hottest / 4, leg * 0.05);
        const double begun = budget_.progress();
        double tidied = 0;
        for (double most = 2 * stops; !budget_.exhausted(); most *= 2) {
            const double progress = (budget_.progress() - begun) / (1 - begun + 1e-9);
            const double left = steps_left();
            // By now the speed is known, and a tight fleet may have been packed.
            if (most > 50 * stops && progress < 0.2 && worth_breeding(best_, left)) {
                return breed(instance_, best_, penalties, leg, annealers_, budget_, rng_).routes;
            }
            const double steps =
                std::min({most, left, std::max(left / (1 - progress + 1e-9) / 100, 10 * stops), 400 * stops});
            const auto temperature = [&](double at) { return hottest * std::pow(coldest / hottest, at); };
            anneal(steps, temperature(progress), temperature(progress + (1 - progress) * steps / std::max(left, 1.0)));
            budget_.spend(std::max(steps, 100.0) / kStepsPerIteration);
            if (progress > tidied + 0.3 && best_.cost < kInfinity) {
                tidied = progress;
                catch_up();
            }
        }
        return best_.routes;
    }

private:
    void note(const Routes& found) {
        if (found.cost >= best_.cost) return;
        best_ = found;
        budget_.found(found.cost);
    }

    // Replans long routes in the large, where the time is too short for the annealing to do that.
    void reshape(Routes& plan) {
        const int stops = instance_.size() - 1;
        const int run_length = std::min(5, stops / count(plan.routes) / 10);
        const double per_stop = budget_.left() / stops;
        if (run_length < 3 || stops < 1000 || per_stop < 2 || per_stop > 500 || plan.cost == kInfinity ||
            instance_.max_distance < kInfinity)
            return;
        const Coarsening coarsening(instance_, plan.routes, run_length);
        Budget part = budget_.share(0.4);
        Routes found{coarsening.expand(search_fleet(coarsening.instance(), {}, part, rng_.next()))};
        if (found.routes.empty()) return;
        const double kicks = std::min(0.1 * budget_.left(), 2.0 * stops);
        found.routes = reorder(instance_, found.routes, kicks, false, rng_.next(), budget_.control());
        budget_.spend(part.spent() + kicks);
        found.cost = plan_energy(instance_, found.routes);
        note(found);
        if (found.cost < kInfinity) plan = std::move(found);
    }

    // The energy of a leg between two near stops, at half load.
    [[nodiscard]] double typical_leg_cost(const std::vector<Route>& routes) const {
        double length = 0;
        double load = 0;
        for (int stop = 1; stop < instance_.size(); ++stop) {
            const auto near = neighbours_[stop];
            const double leg = instance_.distances.either_way(stop, near[std::min(count(near) - 1, 2)]);
            length += std::min(leg, instance_.distances.longest());
            load += instance_.deliveries[stop] + instance_.pickups[stop];
        }
        length = std::max(length, 1e-3 * instance_.distances.longest()) / instance_.size();
        const double cost =
            (instance_.vehicle_weight + load / std::min(count(routes), instance_.vehicles) / 2) * length;
        return cost > 0 ? cost : 1;
    }

    // Both chains go on from the better, and its long routes get the tour search, which reorders them far
    // better.
    void catch_up() {
        Stint& leader = chains_[chains_[1].cost < chains_[0].cost ? 1 : 0];
        const int stops = instance_.size() - 1;
        if (stops > kLongRoute * count(leader.routes) && leader.cost < kInfinity) {
            const double kicks = std::min(0.1 * budget_.left(), 30.0 * stops);
            leader.routes = reorder(instance_, leader.routes, kicks, false, rng_.next(), budget_.control());
            budget_.spend(kicks);
            leader.cost = plan_energy(instance_, leader.routes);
            note({leader.routes, leader.cost});
        }
        chains_[0] = chains_[1] = Stint(leader);
    }

    void anneal(double steps, double first_temperature, double last_temperature) {
        for (Stint& chain : chains_) {
            chain.iterations = steps / 2;
            chain.first_temperature = first_temperature;
            chain.last_temperature = last_temperature;
        }
        if (chains_[0].cost == kInfinity && chains_[1].cost < kInfinity) chains_[0] = chains_[1];
        Stint& whole = chains_[0];
        const int stops = instance_.size() - 1;
        if (whole.cost == kInfinity || stops < kSmallestSplit || count(whole.routes) < 8) {
            annealers_.run(chains_, rng_);
            for (const Stint& chain : chains_) note(chain.best);
            return;
        }
        const int parts = 2 * std::clamp(stops / (2 * kGroupSize), 1, count(whole.routes) / 8);
        std::vector<Stint> groups;
        split(whole.routes, parts, groups);
        const int spare = instance_.vehicles - count(whole.routes);
        for (int at = 0; at < count(groups); ++at) {
            Stint& group = groups[at];
            group.most_vehicles = count(group.routes) + (spare + at) / count(groups);
            group.penalties = whole.penalties;
            group.iterations = steps / count(groups);
            group.first_temperature = first_temperature;
            group.last_temperature = last_temperature;
        }
        annealers_.run(groups, rng_);
        Routes best{{}, 0};
        whole.routes.clear();
        whole.cost = 0;
        whole.penalties = groups[rng_.below(count(groups))].penalties;
        for (const Stint& group : groups) {
            whole.routes.insert(whole.routes.end(), group.routes.begin(), group.routes.end());
            whole.cost += group.cost;
            best.routes.insert(best.routes.end(), group.best.routes.begin(), group.best.routes.end());
            best.cost += group.best.cost;
        }
        chains_[1].cost = kInfinity;
        note(best);
    }

    // Halves the routes by which of two random stops they lie nearer to.
    void split(std::span<Route> routes, int parts, std::vector<Stint>& groups) {
        if (parts == 1 || routes.size() < 2) {
            groups.emplace_back().routes.assign(std::make_move_iterator(routes.begin()),
                                                std::make_move_iterator(routes.end()));
            return;
        }
        const auto random_stop = [&] {
            const Route& route = routes[rng_.below(count(routes))];
            return route[rng_.below(count(route))];
        };
        const int one = random_stop();
        const int other = random_stop();
        std::vector<std::pair<double, Route>> keyed;
        int total = 0;
        for (Route& route : routes) {
            double key = 0;
            for (int sample = 0; sample < 8; ++sample)
                key += instance_.distances.lean(route[sample * count(route) / 8], one, other);
            total += count(route);
            keyed.emplace_back(key, std::move(route));
        }
        std::ranges::sort(keyed);
        std::size_t middle = 1;
        for (int at = 0, stops = 0; at < count(keyed); ++at) {
            routes[at] = std::move(keyed[at].second);
            if (at > 0 && (stops + count(routes[at]) / 2.0) * parts < total * std::floor(parts / 2.0)) middle = at + 1;
            stops += count(routes[at]);
        }
        middle = std::min(middle, routes.size() - 1);
        split(routes.first(middle), parts / 2, groups);
        split(routes.subspan(middle), parts - parts / 2, groups);
    }

    const Instance& instance_;
    const Neighbours& neighbours_;
    Budget& budget_;
    Rng rng_;
    Annealers annealers_;
    std::vector<Stint> chains_;
    Routes best_;
};

}  // namespace

std::vector<Route> search_fleet(const Instance& instance, const std::vector<Route>& start, Budget& budget,
                                std::uint64_t seed) {
    std::optional<Instance> tabulated;
    if (instance.distances.has_positions() && !budget.exhausted())
        tabulated = instance.part(sequence(1, instance.size()), budget.control().remaining());
    const Instance& quick = tabulated ? *tabulated : instance;
    const Neighbours neighbours(quick.distances, instance.size() > 5000 ? 24 : 64, budget.control());
    if (!neighbours.complete()) return {};
    return FleetSearch(quick, neighbours, budget, seed).run(start);
}

}  // namespace emvrp::search
