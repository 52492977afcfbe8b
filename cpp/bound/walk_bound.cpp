#include "bound/walk_bound.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "bound/cuts.hpp"
#include "model/tune.hpp"

namespace emvrp::bound {

int WalkBound::affordable_levels(const DeliveryView& view, double seconds) {
    constexpr double most_states = 1.5e6;
    const double size = view.size;
    const double per_level = size * (3e-7 + 3e-10 * size);
    const double all = std::accumulate(view.demands.begin(), view.demands.end(), 0.0);
    const double route_stops = view.single ? size : std::clamp(size * view.instance.capacity / view.mass_unit / (all + 1e-300), 1.0, size);
    const double levels = std::min({seconds / TUNE(ROUNDS, 300) / per_level, most_states / size, 200 * route_stops});
    const int fewest = static_cast<int>(view.single ? 3 * route_stops : 4 * route_stops + 10);
    const Levels coarse(view, fewest);
    const double needed = (view.single ? 150 : 25) * (coarse.top * per_level + 2e-5 * size);
    return seconds < needed || coarse.top * size > 2 * most_states ? 0 : std::max(fewest, static_cast<int>(levels));
}

WalkBound::WalkBound(const DeliveryView& view, int levels, Kernel kernel)
    : model_{view, Levels(view, levels), NgMemory(view, TUNE(NG, 4)), {}, kernel},
      master_(model_),
      dps_{std::make_unique<WalkDp>(model_), std::make_unique<WalkDp>(model_)},
      step_(TUNE(STEP, 0.3)),
      remembered_(TUNE(NG, 4)) {
    start_prices();
    master_.rebuild();
}

// A stop is paid for its two shortest legs, and in a fleet for its share of the way there and back.
void WalkBound::start_prices() {
    const DeliveryView& view = model_.view;
    centre_.assign(view.size, 0);
    for (int stop = 1; stop < view.size; ++stop) {
        std::array<double, 2> shortest{kInfinity, kInfinity};
        for (int other = 0; other < view.size; ++other) {
            const double leg = std::min(view.leg(stop, other), view.leg(other, stop));
            shortest = {std::min(shortest[0], leg), std::min(shortest[1], std::max(shortest[0], leg))};
        }
        centre_[stop] = shortest[1] < kInfinity ? (shortest[0] + shortest[1]) / 2 : 0;
        if (view.single) continue;
        const double share = static_cast<double>(model_.levels.units[stop]) / model_.levels.top;
        const double trip = (view.instance.closed ? 2 : 1) * view.empty_mass + model_.levels.mass.back() - view.empty_mass;
        centre_[stop] = 0.6 * centre_[stop] + share * trip * view.out[stop];
    }
    best_prices_ = centre_;
}

void WalkBound::take_as_centre(const Prices& prices, double bound, const WalkDp& dp) {
    centre_ = prices;
    centre_bound_ = bound;
    static_cast<void>(dp);
}

void WalkBound::change_cuts(double& work) {
    const int size = model_.view.size;
    struct Priced {
        Cut cut;
        double centre = 0;
        double best = 0;
    };
    std::vector<Priced> kept;
    for (Cut& cut : violated_cuts(model_, master_, 10 + size / TUNE(CUTDIV, 5), rng_, work)) kept.push_back({std::move(cut)});
    for (int index = 0; index < count(model_.cuts); ++index) {
        Priced own{std::move(model_.cuts[index]), centre_[size + index], best_prices_[size + index]};
        own.cut.idle = own.centre > 0 || own.best > 0 ? 0 : own.cut.idle + 1;
        if (own.cut.idle < TUNE(IDLE, 3)) kept.push_back(std::move(own));
    }
    std::ranges::stable_sort(kept, {}, [](const Priced& priced) { return priced.cut.level; });
    model_.cuts.clear();
    centre_.resize(size);
    best_prices_.resize(size);
    for (Priced& priced : kept) {
        model_.cuts.push_back(std::move(priced.cut));
        centre_.push_back(priced.centre);
        best_prices_.push_back(priced.best);
    }
}

bool WalkBound::grow_memory() {
    std::vector<const Master::Column*> used;
    for (const Master::Column& column : master_.columns()) {
        if (column.weight > 0) used.push_back(&column);
    }
    std::ranges::stable_sort(used, std::greater(), &Master::Column::weight);
    used.resize(std::min<std::size_t>(used.size(), model_.view.single ? TUNE(USED, 10) : model_.view.size / 2));
    std::vector<Route> walks;
    walks.reserve(used.size());
    for (const Master::Column* column : used) walks.push_back(column->walk);
    remembered_ = std::min<int>(TUNE(NGMAX, 24), remembered_ + TUNE(NGUP, 2));
    return model_.memory.forbid_cycles(walks, remembered_, TUNE(CYCLES, 1) * model_.view.size) > 0;
}

void WalkBound::improve(const std::vector<Route>& plan, double plan_cost, Effort& effort) {
    const DeliveryView& view = model_.view;
    if (round_ == 0) master_.add(plan);
    std::array<Prices, 2> trials{centre_, centre_};
    if (round_ > 0) trials[0] = master_.propose(centre_, centre_bound_, step_, TUNE(SWEEPS, 40));
    const double back = TUNE(BACK, 0.4);
    for (int row = 0; row < count(centre_); ++row) trials[1][row] += back * (trials[0][row] - centre_[row]);

    std::array<double, 2> bounds{};
    std::array<std::vector<Route>, 2> walks;
    const std::uint64_t seed = rng_.next();
    const double distance = std::isfinite(plan_cost) && round_ > 0 ? plan_cost - best_bound_ : 0.1 * view.size;
    const double unsettled = round_ > 0 ? std::max(0.0, master_.promise() - best_bound_) : distance;
    effort.control().for_each(2, [&](int index, int) {
        Rng rng(seed + index);
        bounds[index] = dps_[index]->solve(trials[index], effort.control());
        const int wanted = view.single ? TUNE(DRAW, 30) : view.size * TUNE(FDRAW, 0.5);
        if (bounds[index] > -kInfinity) walks[index] = dps_[index]->draw(wanted, TUNE(NOISE, 0.3), rng);
    });
    double work = std::max(dps_[0]->work(), dps_[1]->work());
    if (std::min(bounds[0], bounds[1]) == -kInfinity) {
        converged_ = !effort.control().stopped();  // there is no walk at all, or the numbers are out of range
        return;
    }
    for (auto& found : walks) master_.add(std::move(found));

    const int better = bounds[1] > bounds[0] ? 1 : 0;
    if (bounds[better] > best_bound_) std::tie(best_bound_, best_prices_) = std::pair(bounds[better], trials[better]);
    if (bounds[better] > centre_bound_ || TUNE(ALWAYS, 0)) {
        if (better == 0) step_ *= TUNE(GROW, 1.2);
        take_as_centre(trials[TUNE(ALWAYS, 0) ? 1 : better], bounds[TUNE(ALWAYS, 0) ? 1 : better], *dps_[better]);
    } else {
        step_ *= TUNE(SHRINK, 0.9);
    }
    step_ = std::clamp(step_, TUNE(MINSTEP, 0.02), TUNE(MAXSTEP, 3));

    if (++round_ % static_cast<int>(TUNE(EVERY, 4)) == 0) {
        if (round_ >= last_growth_ + TUNE(GEVERY, 12) && unsettled < TUNE(SETTLED, 0.1) * distance) {
            last_growth_ = round_;
            grow_memory();
            idle_growths_ = best_bound_ - bound_at_growth_ < 0.01 * distance ? idle_growths_ + 1 : 0;
            bound_at_growth_ = best_bound_;
            converged_ = idle_growths_ >= 4;
        }
        change_cuts(work);
        master_.rebuild();
    }
    work += master_.take_work();
    effort.spend(work);
    if (TUNE(LOG, 0) && round_ % static_cast<int>(TUNE(LOG, 0)) == 0) std::printf("round %d t %.2f work %.4f dp %.4f L %d gap %.2f promise %.2f step %.3f cuts %d pool %d ng %d\n", round_, effort.control().elapsed(), work, dps_[0]->work(), model_.levels.top, 100 * (plan_cost / best_bound_ - 1), 100 * (plan_cost / master_.promise() - 1), step_, count(model_.cuts), count(master_.columns()), remembered_);
}

const WalkDp* WalkBound::filled(Prices& prices, double& bound, Effort& effort) {
    prices = best_prices_;
    bound = dps_[0]->solve(prices, effort.control());
    effort.spend(dps_[0]->work());
    return bound > -kInfinity ? dps_[0].get() : nullptr;
}

}  // namespace emvrp::bound
