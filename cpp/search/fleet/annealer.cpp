#include "search/fleet/annealer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>

#include "search/fleet/moves/append.hpp"
#include "search/fleet/moves/rebuild.hpp"
#include "search/fleet/moves/split.hpp"

namespace emvrp::search::fleet {
namespace {

// A copy of the plan that is brought up to date by copying only the routes that changed.
template <class S>
class Snapshot {
public:
    void reset(const Plan<S>& plan) {
        copy_ = {};
        stale_ = sequence(0, plan.vehicles());
    }

    void note_changes(const Plan<S>& plan) {
        for (const int vehicle : plan.changed()) {
            if (std::ranges::find(stale_, vehicle) == stale_.end()) stale_.push_back(vehicle);
        }
    }

    void take(const Plan<S>& plan, double cost) {
        copy_.cost = cost;
        copy_.routes.resize(plan.vehicles());
        for (const int vehicle : stale_) Plan<S>::copy_route(plan[vehicle], copy_.routes[vehicle]);
        stale_.clear();
    }

    [[nodiscard]] double cost() const { return copy_.cost; }
    [[nodiscard]] PricedRoutes routes() const {
        PricedRoutes used = copy_;
        std::erase(used.routes, Route());
        return used;
    }

private:
    PricedRoutes copy_;
    std::vector<int> stale_;
};

template <class S>
class Annealer {
public:
    Annealer(const Instance& instance, const Neighbours& neighbours, Control& control)
        : neighbours_(neighbours), control_(control), plan_(instance), rebuild_(plan_, neighbours) {}

    void run(Stint& stint, Rng& rng) {
        if (!load(stint, rng)) return;
        best_.reset(plan_);
        last_.reset(plan_);
        keep_if_feasible();
        longest_string_ = std::min(tuning::kLongestString, static_cast<double>(count(stops_)) / plan_.vehicles());
        const double cooling = stint.last_temperature / stint.first_temperature;
        for (int done = 0; done < stint.steps && !control_.stopped(); done += tuning::kBatch) {
            const double temperature = stint.first_temperature * std::pow(cooling, done / stint.steps);
            run_batch(stint.focus.empty() ? stops_ : stint.focus, temperature, rng);
        }
        stint.penalties = plan_.penalties;
        stint.best = best_.routes();
        stint.cost = last_.cost();
        if (stint.cost == kInfinity) last_.take(plan_, kInfinity);
        stint.routes = last_.routes().routes;
        EMVRP_CHECK(stint.best.cost == kInfinity ||
                    agree(stint.best.cost, plan_energy(plan_.instance, stint.best.routes), stint.best.cost));
    }

private:
    bool load(Stint& stint, Rng& rng) {
        std::vector<Route>& routes = stint.routes;
        stops_ = stint.unplaced;
        for (const Route& route : routes) stops_.insert(stops_.end(), route.begin(), route.end());
        if (count(routes) > stint.most_vehicles) std::ranges::stable_sort(routes, std::greater(), &Route::size);
        for (; count(routes) > stint.most_vehicles; routes.pop_back())
            stint.unplaced.insert(stint.unplaced.end(), routes.back().begin(), routes.back().end());
        plan_.assign(routes, stint.most_vehicles);
        plan_.penalties = stint.penalties;
        for (const int stop : std::exchange(stint.unplaced, {})) {
            if (control_.stopped()) return false;
            insert_cheapest(plan_, neighbours_, stop, rng);
            plan_.commit();
        }
        return !stops_.empty();
    }

    void run_batch(const std::vector<int>& focus, double temperature, Rng& rng) {
        std::array<double, S::kRules> broken{};  // steps after which each rule was
        for (int step = 0; step < tuning::kBatch; ++step) {
            const int stop = focus[rng.below(count(focus))];
            const double allowed = -temperature * std::log(rng.uniform());
            if (step % tuning::kStepsPerReconnection == 1 ? reconnect(stop, allowed, rng)
                                                          : rebuild_.near(stop, longest_string_, allowed, rng)) {
                best_.note_changes(plan_);
                last_.note_changes(plan_);
                plan_.commit();
                keep_if_feasible();
            } else {
                plan_.roll_back();
            }
            for (int rule = 0; rule < S::kRules; ++rule) broken[rule] += plan_.breaks(rule) ? 1 : 0;
        }
        const auto scales = S::scales(plan_.instance);
        for (int rule = 0; rule < S::kRules; ++rule)
            plan_.penalties.adapt(rule, broken[rule] / tuning::kBatch, temperature / scales[rule],
                                  last_.cost() < kInfinity);
    }

    // Draws a move that cuts the stop's route beside it. Most make a leg from the stop to one of its neighbours.
    bool reconnect(int stop, double allowed, Rng& rng) {
        using namespace tuning;
        const auto near = neighbours_[stop];
        Seat own = plan_.seat(stop);
        Seat other = plan_.seat(near[rng.below(std::min(count(near), kReconnectionNeighbours))]);
        if (rng.chance(kFarShare))
            return rng.chance(kSplitShare) ? try_split(plan_, own, allowed) : try_append(plan_, own, allowed, rng);
        if (other.vehicle < 0) return false;
        const bool within = own.vehicle == other.vehicle;
        const bool heads = within || rng.chance(kHeadsShare);
        const int back = heads ? rng.below(2) : 0;
        own.place -= back;
        other.place -= heads ? back : 1;
        const auto attempt = [&](const auto& move) {
            return !looks_too_long(plan_, move, allowed) && make_if_below(plan_, move, allowed);
        };
        if (within) return std::abs(own.place - other.place) > 1 && attempt(two_opt(plan_, own, other));
        const auto move = heads ? pair_heads(plan_, own, other) : swap_tails(plan_, own, other);
        return !worsens_a_rule(plan_, move) && attempt(move);
    }

    void keep_if_feasible() {
        if (!plan_.is_feasible()) return;
        const double cost = plan_.energy();
        last_.take(plan_, cost);
        if (cost < best_.cost()) best_.take(plan_, cost);
    }

    const Neighbours& neighbours_;
    Control& control_;
    Plan<S> plan_;
    Rebuild<S> rebuild_;
    double longest_string_ = 0;
    std::vector<int> stops_;
    Snapshot<S> best_;
    Snapshot<S> last_;
};

}  // namespace

void Annealers::run(std::vector<Stint>& stints, Rng& rng) {
    const auto make = [&]<class S>() -> std::function<void(Stint&, Rng&)> {
        return std::bind_front(&Annealer<S>::run, std::make_shared<Annealer<S>>(instance_, neighbours_, control_));
    };
    const std::uint64_t seed = rng.next();
    control_.for_each(count(stints), [&](int index, int thread) {
        if (!by_thread_[thread]) by_thread_[thread] = with_segment_for(instance_, make);
        Rng own(seed + index);
        by_thread_[thread](stints[index], own);
    });
}

}  // namespace emvrp::search::fleet
