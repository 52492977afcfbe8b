#include "search/ruin_recreate.hpp"

#include <algorithm>
#include <utility>

namespace emvrp::search {

namespace {

constexpr double kMeanRemoved = 8;
constexpr std::size_t kNeighboursTried = 12;

}  // namespace

void RuinRecreate::ruin(int stop, double longest, Rng& rng) {
    const double most_strings = 4 * kMeanRemoved / (1 + longest) - 1;
    const int strings = 1 + static_cast<int>(rng.uniform() * most_strings);
    removed_.clear();
    const auto near = neighbours_[stop];
    for (int at = -1; at < count(near) && count(plan_.changed()) < strings; ++at) {
        const auto [vehicle, place] = plan_.seat(at < 0 ? stop : near[at]);
        if (vehicle < 0) continue;
        // A long route may pass the spot twice.
        const int stops = plan_[vehicle].stops();
        if (std::ranges::find(plan_.changed(), vehicle) != plan_.changed().end()) {
            if (stops < 40 || !rng.chance(0.05) || count(removed_) > 20) continue;
        }
        const int length = std::min(stops, 1 + static_cast<int>(rng.uniform() * std::min<double>(stops, longest)));
        int spared = 0;
        if (length > 1 && length < stops && rng.chance(0.5)) {
            for (spared = 1; length + spared < stops && rng.chance(0.9);) ++spared;
        }
        const int window = length + spared;
        const int earliest = std::max(1, place - window + 1);
        const int from = earliest + rng.below(std::min(place, stops - window + 1) - earliest + 1);
        const int head = spared > 0 ? 1 + rng.below(length - 1) : length;
        plan_.remove(vehicle, from + head + spared, from + window, removed_);
        plan_.remove(vehicle, from, from + head, removed_);
    }
}

// At random, the heaviest first, the farthest first or the nearest first, in the ratio 4 : 4 : 2 : 1.
void RuinRecreate::sort_removed(Rng& rng) {
    const int kind = rng.below(11);
    rng.shuffle(removed_);
    if (kind < 4) return;
    keyed_.clear();
    for (const int stop : removed_) {
        const double key = kind < 8 ? instance_.deliveries[stop] + instance_.pickups[stop] : instance_.leg(0, stop);
        auto at = keyed_.emplace(keyed_.end(), kind < 10 ? -key : key, stop);
        for (; at != keyed_.begin() && at->first < (at - 1)->first; --at) std::swap(*at, *(at - 1));
    }
    std::ranges::transform(keyed_, removed_.begin(), &std::pair<double, int>::second);
}

double RuinRecreate::price_under_every_rule(int stop, const Plan::Vehicle& vehicle, const Plan::Gap& gap, double there,
                                            double onward, const Penalties& penalties) const {
    const double delivery = instance_.deliveries[stop];
    const double pickup = instance_.pickups[stop];
    int forbidden = vehicle.excess.forbidden_legs;
    const auto driven = [&](double leg, int sign) {
        forbidden += leg < kInfinity ? 0 : sign;
        return leg < kInfinity ? leg : 0;
    };
    there = driven(there, 1);
    const double detour = there + driven(onward, 1) - driven(gap.leg, -1);
    const double length = vehicle.length + detour;
    const double peak =
        plan_.has_pickups() ? std::max(gap.peak_before + delivery, gap.peak_after + pickup) : vehicle.peak + delivery;
    return (instance_.vehicle_weight + gap.load) * detour + delivery * (gap.reach + there) +
           pickup * (length - gap.reach - there) +
           penalties.of(excess(instance_, peak, length, vehicle.stops() + 1, forbidden)) - penalties.of(vehicle.excess);
}

void RuinRecreate::insert(int stop, const Penalties& penalties, Rng& rng) {
    const double delivery = instance_.deliveries[stop];
    const bool symmetric = instance_.distances.symmetric();
    const bool only_capacity =
        !plan_.has_pickups() && instance_.max_distance == kInfinity && !instance_.distances.has_forbidden_legs();
    const int spare = plan_.spare_vehicle();
    double best = kInfinity;
    Plan::Seat seat{std::max(spare, 0), 0};
    int until_blink = 1 + rng.below(200);  // skipping a place now and then varies the greedy choice

    // `overload` is the least that the vehicle's penalty will rise by.
    const auto offer = [&](int index, int place, double overload, double there, double onward) {
        const Plan::Vehicle& vehicle = plan_[index];
        const Plan::Gap& gap = vehicle.gaps[place];
        const double cost = only_capacity
                                ? overload + (instance_.vehicle_weight + gap.load) * (there + onward - gap.leg) +
                                      delivery * (gap.reach + there)
                                : price_under_every_rule(stop, vehicle, gap, there, onward, penalties);
        if (cost >= best) return;
        if (--until_blink % 100 == 0 && best < kInfinity) return;
        best = cost;
        seat = {index, place};
    };
    const auto overload_of = [&](int index) {
        const Plan::Vehicle& vehicle = plan_[index];
        return penalties.load * std::max(0.0, vehicle.deliveries + delivery - instance_.capacity - vehicle.excess.load);
    };
    const double out = instance_.leg(0, stop);
    const double home = instance_.leg(stop, 0);
    if (spare >= 0) offer(spare, 0, 0, out, home);

    // First beside its neighbours, which usually leaves few vehicles that could still do better.
    for (const int other : neighbours_[stop].first(std::min<std::size_t>(neighbours_[stop].size(), kNeighboursTried))) {
        const auto [index, place] = plan_.seat(other);
        if (index < 0) continue;
        const double overload = overload_of(index);
        if (overload >= best) continue;
        const Plan::Gap* gap = &plan_[index].gaps[place];
        const double there = instance_.leg(other, stop);
        offer(index, place, overload, there, instance_.leg(stop, gap->next));
        offer(index, place - 1, overload, instance_.leg((gap - 1)->node, stop),
              symmetric ? there : instance_.leg(stop, other));
    }
    // Then on the long legs to and from the depot.
    const double carried = instance_.distances.has_positions() ? delivery * out : 0;
    for (int index = 0; index < plan_.vehicles(); ++index) {
        const double overload = overload_of(index);
        if (overload + carried >= best) continue;
        const Plan::Vehicle& vehicle = plan_[index];
        const Plan::Gap* gaps = vehicle.gaps.data();
        const int stops = vehicle.stops();
        if (stops == 0) continue;
        offer(index, 0, overload, out, instance_.leg(stop, gaps[0].next));
        offer(index, stops, overload, instance_.leg(gaps[stops].node, stop), home);
        for (int at = 0; at < vehicle.long_count; ++at) {
            const Plan::Gap& gap = gaps[vehicle.long_gaps[at]];
            offer(index, vehicle.long_gaps[at], overload, instance_.leg(gap.node, stop), instance_.leg(stop, gap.next));
        }
    }
    plan_.insert(seat.vehicle, seat.place, stop);
}

bool RuinRecreate::rebuild_near(int stop, double longest, double allowed, const Penalties& penalties, Rng& rng) {
    ruin(stop, longest, rng);
    sort_removed(rng);
    // A new route seldom pays for its first stop alone, so now and then one is opened regardless.
    if (const int spare = rng.chance(0.05) ? plan_.spare_vehicle() : -1; spare >= 0) {
        plan_.insert(spare, 0, removed_.back());
        removed_.pop_back();
    }
    // Where the triangle inequality holds, each stop adds at least its own load carried straight there.
    const bool metric = instance_.distances.has_positions();
    double to_come = 0;
    for (const int out : removed_) to_come += metric ? instance_.deliveries[out] * instance_.leg(0, out) : 0;
    for (const int out : removed_) {
        if (metric && plan_.change(penalties) + to_come > allowed) return false;
        to_come -= metric ? instance_.deliveries[out] * instance_.leg(0, out) : 0;
        insert(out, penalties, rng);
    }
    return true;
}

bool RuinRecreate::exchange_tails(int stop, double allowed, Rng& rng) {
    const auto near = neighbours_[stop];
    const Plan::Seat own = plan_.seat(stop);
    Plan::Seat other = plan_.seat(near[rng.below(std::min(count(near), 8))]);
    // With an empty route as the other, this splits a route in two. With another route's end, it may join two.
    const bool with_any = rng.chance(0.2);
    if (with_any) {
        other.vehicle = rng.chance(0.5) ? plan_.spare_vehicle() : rng.below(plan_.vehicles());
        other.place = other.vehicle < 0 ? 0 : rng.below(2) * plan_[other.vehicle].stops();
    }
    if (other.vehicle < 0) return false;
    const bool within = own.vehicle == other.vehicle;
    const bool head_to_head = within || rng.chance(0.5);
    const int back = head_to_head ? rng.below(2) : 0;
    const int cut = own.place - back;
    const int other_cut = with_any ? other.place : other.place - (head_to_head ? back : 1);
    const Plan::Vehicle& a = plan_[own.vehicle];
    const Plan::Vehicle& b = plan_[other.vehicle];
    const Plan::Gap& x = a.gaps[cut];
    const Plan::Gap& y = b.gaps[other_cut];
    if (within && std::abs(cut - other_cut) < 2) return false;
    if (!within && !plan_.has_pickups()) {
        const double first = a.deliveries - x.load + (head_to_head ? b.deliveries - y.load : y.load);
        if (std::max(first, a.deliveries + b.deliveries - first) > std::max({instance_.capacity, a.peak, b.peak}))
            return false;
    }
    const double added = head_to_head ? instance_.leg(x.node, y.node) + instance_.leg(x.next, y.next)
                                      : instance_.leg(x.node, y.next) + instance_.leg(y.node, x.next);
    if (!with_any && instance_.vehicle_weight * (added - 1.5 * (x.leg + y.leg)) > allowed) return false;

    plan_.copy_route(own.vehicle, one_);
    if (within) {
        std::reverse(one_.begin() + std::min(cut, other_cut), one_.begin() + std::max(cut, other_cut));
        plan_.replace(own.vehicle, one_);
        return true;
    }
    plan_.copy_route(other.vehicle, other_);
    if (head_to_head) std::ranges::reverse(other_);
    const int split = head_to_head ? count(other_) - other_cut : other_cut;
    spliced_.assign(one_.begin(), one_.begin() + cut);
    spliced_.insert(spliced_.end(), other_.begin() + split, other_.end());
    other_.resize(split);
    other_.insert(other_.end(), one_.begin() + cut, one_.end());
    plan_.replace(own.vehicle, spliced_);
    plan_.replace(other.vehicle, other_);
    return true;
}

}  // namespace emvrp::search
