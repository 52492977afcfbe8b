#include "bound/walks/walk_bound.hpp"

#include <algorithm>
#include <cmath>

#include "bound/walks/cuts.hpp"

namespace emvrp::bound {

namespace {

double stops_per_route(const DeliveryView& view) {
    const double all = std::accumulate(view.demands.begin(), view.demands.end(), 0.0);
    const double share = view.single || all == 0 ? 1 : view.capacity / all;
    return std::clamp<double>(share * view.size, 1, view.size);
}

// The coarsest that is worth having, unless the exact levels are hardly more.
Levels first_levels(const DeliveryView& view) {
    const int wanted =
        static_cast<int>((view.single ? tuning::kFirstTourLevels : tuning::kFirstFleetLevels) * stops_per_route(view)) +
        tuning::kExtraLevels;
    Levels finer(view, 2 * wanted);
    return finer.exact ? finer : Levels(view, wanted);
}

}  // namespace

bool WalkBound::is_affordable(const DeliveryView& view, double seconds) {
    using namespace tuning;
    const double states = static_cast<double>(first_levels(view).top) * view.size;
    const double round = states * (kRoundStateSeconds + kRoundLegSeconds * view.size) + kRoundNodeSeconds * view.size;
    return states < 2 * kMostStates &&
           seconds > (view.single ? kTourRoundsPerNode * view.size + kTourRounds : kFleetRounds) * round;
}

WalkBound::WalkBound(const DeliveryView& view, Kernel kernel)
    : model_{view, first_levels(view), NgMemory(view, tuning::kFirstMemory), {}, kernel},
      master_(model_),
      dps_{std::make_unique<WalkDp>(model_), std::make_unique<WalkDp>(model_)},
      step_(1),
      remembered_(tuning::kFirstMemory) {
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
        const double trip = (view.instance.sole_type().closed() ? 2 : 1) * view.empty_mass + model_.levels.mass.back() -
                            view.empty_mass;
        centre_[stop] = tuning::kFleetLegShare * centre_[stop] + share * trip * view.out[stop];
    }
}

// The prices, cuts and memory carry over to finer levels. The walks do not.
bool WalkBound::refine_levels(double seconds_left) {
    using namespace tuning;
    const DeliveryView& view = model_.view;
    const int top = model_.levels.top;
    const double affordable = top * seconds_left / dps_[0]->work() / kRoundsAtFiner;
    const double most = std::min({affordable, kMostStates / view.size, kMostLevels * stops_per_route(view)});
    if (model_.levels.exact || most < kLeastRefinement * top) return false;
    Levels finer(view, static_cast<int>(std::min(most, kRefinementToExact * top)));
    if (!finer.exact) finer = Levels(view, static_cast<int>(std::min(most, kRefinement * top)));
    if (finer.top < kUsefulRefinement * top && !finer.exact) return false;
    model_.levels = std::move(finer);
    for (Cut& cut : model_.cuts) {
        cut.level = 0;
        for (const int stop : cut.stops) cut.level += view.single ? model_.levels.units[stop] : 0;
    }
    master_.clear();
    earlier_bounds_.fill(-kInfinity);
    round_ = last_growth_ = idle_growths_ = 0;
    centre_bound_ = bound_at_growth_ = -kInfinity;
    step_ = std::min(step_, 1.0);
    return true;
}

// Drops the cuts that have long had no price, and sorts the rest by level.
void WalkBound::tidy_cuts() {
    const int size = model_.view.size;
    centre_.resize(size + model_.cuts.size(), 0);
    std::vector<std::pair<Cut, double>> kept;
    for (int index = 0; index < count(model_.cuts); ++index) {
        Cut& cut = model_.cuts[index];
        cut.idle = centre_[size + index] > 0 ? 0 : cut.idle + 1;
        if (cut.idle < tuning::kIdleCutRounds) kept.emplace_back(std::move(cut), centre_[size + index]);
    }
    std::ranges::stable_sort(kept, {}, [](const auto& priced) { return priced.first.level; });
    model_.cuts.clear();
    centre_.resize(size);
    for (auto& [cut, price] : kept) {
        model_.cuts.push_back(std::move(cut));
        centre_.push_back(price);
    }
}

void WalkBound::grow_memory() {
    std::vector<const Master::Column*> used;
    for (const Master::Column& column : master_.columns()) {
        if (column.weight > 0) used.push_back(&column);
    }
    std::ranges::stable_sort(used, std::greater(), &Master::Column::weight);
    used.resize(
        std::min<std::size_t>(used.size(), model_.view.single ? tuning::kTourWalksStudied : model_.view.size / 2));
    std::vector<Route> walks;
    walks.reserve(used.size());
    for (const Master::Column* column : used) walks.push_back(column->walk);
    remembered_ = std::min(tuning::kLargestMemory, remembered_ + tuning::kMemoryGrowth);
    model_.memory.forbid_cycles(walks, remembered_, model_.view.size);
}

// Cuts are added every time. Memory and finer levels cost more, and wait until the prices have settled, which is
// judged against the distance that is left to the plan.
void WalkBound::tighten(double plan_cost, double seconds_left, double& work) {
    using namespace tuning;
    const double distance = plan_cost < kInfinity ? plan_cost - centre_bound_ : kGuessedGap * std::abs(centre_bound_);
    const double recent = centre_bound_ - std::exchange(earlier_bounds_[round_ / kTightenEvery % 2], centre_bound_);
    const bool settled =
        (recent < kSettledGain * distance && master_.promise() - centre_bound_ < kSettledPromise * distance) ||
        round_ > last_growth_ + kMostRoundsToGrow;
    const bool grows = settled && round_ >= last_growth_ + kFewestRoundsToGrow;
    if (grows) {
        last_growth_ = round_;
        grow_memory();
        const double gain = centre_bound_ - std::exchange(bound_at_growth_, centre_bound_);
        idle_growths_ = gain < kIdleGain * distance ? idle_growths_ + 1 : 0;
    }
    std::vector<Cut> cuts =
        violated_cuts(model_, master_, kLeastNewCuts + model_.view.size / kNodesPerNewCut, rng_, work);
    std::ranges::move(cuts, std::back_inserter(model_.cuts));
    if (grows || idle_growths_ > 0) refine_levels(seconds_left);
    tidy_cuts();
    master_.rebuild();
}

bool WalkBound::improve(const std::vector<Route>& plan, double plan_cost, Effort& effort) {
    using namespace tuning;
    const DeliveryView& view = model_.view;
    if (round_ == 0) master_.add(plan);
    std::array<Prices, 2> trials{centre_, centre_};
    if (round_ > 0) trials[0] = master_.propose(centre_, centre_bound_, step_, kSweeps);
    // A second trial part of the way there keeps the other thread busy, and often succeeds where the first
    // overshoots.
    for (int row = 0; row < count(centre_); ++row) trials[1][row] += kSecondTrial * (trials[0][row] - centre_[row]);

    std::array<double, 2> bounds{};
    std::array<std::vector<Route>, 2> walks;
    const std::uint64_t seed = rng_.next();
    effort.control().for_each(2, [&](int index, int) {
        Rng rng(seed + index);
        bounds[index] = dps_[index]->solve(trials[index], effort.control());
        const int wanted = view.single ? std::min(kTourWalks, view.size) : view.size / 2 + kExtraFleetWalks;
        if (bounds[index] > -kInfinity) walks[index] = dps_[index]->draw(wanted, kWalkNoise, rng);
    });
    double work = std::max(dps_[0]->work(), dps_[1]->work());
    if (std::min(bounds[0], bounds[1]) == -kInfinity) return false;  // stopped, or there is no walk at all
    for (auto& found : walks) master_.add(std::move(found));

    const int better = bounds[1] > bounds[0] ? 1 : 0;
    best_bound_ = std::max(best_bound_, bounds[better]);
    if (bounds[better] > centre_bound_) {
        std::tie(centre_bound_, centre_) = std::pair(bounds[better], trials[better]);
        step_ *= better == 0 && round_ > 0 ? kStepGrowth : 1;
    } else {
        step_ *= kStepShrink;
    }
    step_ = std::clamp(step_, kLeastStep, kMostStep);

    if (++round_ % kTightenEvery == 0) tighten(plan_cost, effort.left(), work);
    work += master_.take_work();
    effort.spend(work);
    return idle_growths_ < kIdleGrowths;
}

const WalkDp* WalkBound::filled(Prices& prices, double& bound, Effort& effort) {
    prices = centre_;
    bound = dps_[0]->solve(prices, effort.control());
    effort.spend(dps_[0]->work());
    return bound > -kInfinity ? dps_[0].get() : nullptr;
}

}  // namespace emvrp::bound
