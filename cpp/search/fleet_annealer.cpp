#include "search/fleet_annealer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace emvrp::search {
namespace {

constexpr int kBatch = 50;
constexpr double kLongestString = 10;

// A rule's price rises while the search mostly breaks it, and falls while it mostly keeps it.
void adapt(double& price, int broken, double natural, bool feasible_yet) {
    price *= broken > 0.3 * kBatch ? (feasible_yet ? 1.05 : 1.5) : 0.98;
    price = std::clamp(price, 1e-3 * natural, 1e13 * natural);
}

}  // namespace

void FleetAnnealer::Snapshot::reset(const Plan& plan) {
    copy_ = {};
    stale_ = sequence(0, plan.vehicles());
}

void FleetAnnealer::Snapshot::note_changes(const Plan& plan) {
    for (const int vehicle : plan.changed()) {
        if (std::ranges::find(stale_, vehicle) == stale_.end()) stale_.push_back(vehicle);
    }
}

void FleetAnnealer::Snapshot::take(const Plan& plan, double cost) {
    copy_.cost = cost;
    copy_.routes.resize(plan.vehicles());
    for (const int vehicle : stale_) plan.copy_route(vehicle, copy_.routes[vehicle]);
    stale_.clear();
}

Routes FleetAnnealer::Snapshot::routes() const {
    Routes used = copy_;
    std::erase(used.routes, Route());
    return used;
}

bool FleetAnnealer::load(Stint& stint, Rng& rng) {
    std::vector<Route>& routes = stint.routes;
    stops_ = stint.unplaced;
    for (const Route& route : routes) stops_.insert(stops_.end(), route.begin(), route.end());
    if (count(routes) > stint.most_vehicles) std::ranges::stable_sort(routes, std::greater(), &Route::size);
    for (; count(routes) > stint.most_vehicles; routes.pop_back())
        stint.unplaced.insert(stint.unplaced.end(), routes.back().begin(), routes.back().end());
    plan_.assign(routes, stint.most_vehicles);
    for (const int stop : std::exchange(stint.unplaced, {})) {
        if (control_.stopped()) return false;
        moves_.insert(stop, stint.penalties, rng);
        plan_.commit();
    }
    return !stops_.empty();
}

void FleetAnnealer::run(Stint& stint, Rng& rng) {
    if (!load(stint, rng)) return;
    const std::vector<int>& focus = stint.focus.empty() ? stops_ : stint.focus;
    best_.reset(plan_);
    last_.reset(plan_);
    const auto keep_if_feasible = [&] {
        if (plan_.broken_routes() > 0) return;
        const double cost = plan_.energy();
        last_.take(plan_, cost);
        if (cost < best_.cost()) best_.take(plan_, cost);
    };
    keep_if_feasible();
    Penalties& penalties = stint.penalties;
    const double longest = std::min(kLongestString, static_cast<double>(count(stops_)) / plan_.vehicles());
    for (int done = 0; done < stint.iterations && !control_.stopped(); done += kBatch) {
        const double temperature = stint.first_temperature *
                                   std::pow(stint.last_temperature / stint.first_temperature, done / stint.iterations);
        std::array<int, 3> broken{};
        for (int step = 0; step < kBatch; ++step) {
            const int stop = focus[rng.below(count(focus))];
            const double allowed = -temperature * std::log(rng.uniform());
            const bool moved = step % 3 == 1 ? moves_.exchange_tails(stop, allowed, rng)
                                             : moves_.rebuild_near(stop, longest, allowed, penalties, rng);
            for (int at = 0; moved && at < count(plan_.changed()); ++at)
                plan_.reverse_if_cheaper(plan_.changed()[at], penalties);
            if (moved && plan_.change(penalties) < allowed) {
                best_.note_changes(plan_);
                last_.note_changes(plan_);
                plan_.commit();
                keep_if_feasible();
            } else {
                plan_.roll_back();
            }
            if (plan_.broken_routes() == 0) continue;
            Excess worst;
            for (int vehicle = 0; vehicle < plan_.vehicles(); ++vehicle) {
                const Excess& own = plan_[vehicle].excess;
                worst = {worst.load + own.load, worst.distance + own.distance,
                         worst.forbidden_legs + own.forbidden_legs};
            }
            broken[0] += worst.load > 0 ? 1 : 0;
            broken[1] += worst.distance > 0 ? 1 : 0;
            broken[2] += worst.forbidden_legs > 0 ? 1 : 0;
        }
        const bool feasible_yet = last_.cost() < kInfinity;
        adapt(penalties.load, broken[0], temperature / instance_.capacity, feasible_yet);
        adapt(penalties.distance, broken[1], temperature / instance_.max_distance, feasible_yet);
        adapt(penalties.forbidden_leg, broken[2], 1e3 * temperature, feasible_yet);
    }
    stint.best = best_.routes();
    stint.cost = last_.cost();
    if (stint.cost == kInfinity) last_.take(plan_, kInfinity);
    stint.routes = last_.routes().routes;
}

void Annealers::run(std::vector<Stint>& stints, Rng& rng) {
    const std::uint64_t seed = rng.next();
    control_.for_each(count(stints), [&](int index, int thread) {
        if (!by_thread_[thread]) by_thread_[thread] = std::make_unique<FleetAnnealer>(instance_, neighbours_, control_);
        Rng own(seed + index);
        by_thread_[thread]->run(stints[index], own);
    });
}

}  // namespace emvrp::search
