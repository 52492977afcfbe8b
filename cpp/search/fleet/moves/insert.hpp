// Puts one stop where it costs least, with the penalties.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "model/neighbours.hpp"
#include "search/fleet/audit.hpp"
#include "support/rng.hpp"

namespace emvrp::search::fleet {

template <class S>
class Insertion {
public:
    Insertion(Plan<S>& plan, const Neighbours& neighbours)
        : plan_(plan), instance_(plan.instance), neighbours_(neighbours), by_type_(instance_.types.size()) {}

    // The price of the cheapest place, or `most` if none is below that. Unless it is `thorough`, it passes over the
    // long legs of routes that are unchanged.
    [[gnu::always_inline]] double find(int stop, double most, bool thorough, Rng& rng) {
        look_at(stop, most);
        until_blink_ = 1 + rng.below(2 * tuning::kBlinkPeriod);
        for (const VehicleType& type : instance_.types) offer_new_route(type);
        offer_beside(neighbours_[stop]);  // which usually leaves few vehicles that could still do better
        const bool all = thorough || (seat_.vehicle < 0 && most == kInfinity);
        const std::span<const int> changed = plan_.changed();
        for (int at = 0, end = all ? plan_.vehicles() : count(changed); at < end; ++at)
            offer_long_legs(all ? at : changed[at]);
        return best_;
    }

    // To the place that was found. Without one the stop is left out, if it may be.
    void apply() {
        if (seat_.vehicle >= 0) return apply_move(plan_, best_, [&] { plan_.insert(seat_, stop_); });
        if (new_type_ != nullptr) return open_route(*new_type_, stop_);
        if (plan_.skip_charge(stop_) < kInfinity) return plan_.skipped.toggle(stop_);
        // Every price overflowed.
        for (const VehicleType& type : instance_.types) {
            if (plan_.has_spare(type)) return open_route(type, stop_);
        }
        for (seat_ = {0, 0}; !plan_[seat_.vehicle].in_use;) ++seat_.vehicle;
        plan_.insert(seat_, stop_);
    }

    void open_route(const VehicleType& type, int stop) {
        const int vehicle = plan_.idle_vehicle();
        const S route = plan_.ends(type).around(instance_, type, stop, S::visit(instance_, type, stop), stop);
        apply_move(plan_, plan_.charge(type, route), [&] { plan_.replace(vehicle, type, std::array{stop}); });
    }

private:
    using Joint = typename Plan<S>::Joint;
    using Vehicle = typename Plan<S>::Vehicle;

    // The stop as one type sees it.
    struct Sight {
        S visit;
        Leg out;
        Leg home;
    };

    [[gnu::always_inline]] void look_at(int stop, double most) {
        stop_ = stop;
        best_ = most;
        seat_ = {};
        new_type_ = nullptr;
        for (const VehicleType& type : instance_.types) {
            const RouteEnds<S>& ends = plan_.ends(type);
            by_type_[type.index] = {S::visit(instance_, type, stop), instance_.leg(ends.from, stop),
                                    instance_.leg(stop, ends.to)};
        }
    }

    [[gnu::always_inline]] void offer_new_route(const VehicleType& type) {
        if (!plan_.has_spare(type)) return;
        const auto& [visit, out, home] = by_type_[type.index];
        const RouteEnds<S>& ends = plan_.ends(type);
        const double price = plan_.charge(
            type, S::join(instance_, type, S::join(instance_, type, ends.head, out, visit), home, ends.tail));
        if (!(price < best_)) return;
        best_ = price;
        new_type_ = &type;
    }

    // What the vehicle's penalty rises by, wherever the stop goes, unless the stop mends what is broken.
    [[nodiscard, gnu::always_inline]] double least_penalty(const Vehicle& vehicle, const S& visit) const {
        auto rise = S::least_excess(*vehicle.type, vehicle.whole, visit);
        for (int rule = 0; rule < S::kRules; ++rule) {
            rise[rule] -= vehicle.excess[rule];
            if constexpr (S::kOrderMatters) rise[rule] = greater(rise[rule], 0);
        }
        return plan_.penalties.of(rise);
    }

    // The price is that of two joins. The energy has a formula of its own, and the rules are asked only if they
    // can still matter.
    [[gnu::always_inline]] void offer(const Vehicle& vehicle, const S& visit, Seat seat, double penalty,
                                      const Leg& there, const Leg& onward) {
        const VehicleType& type = *vehicle.type;
        const Joint& joint = vehicle.joints[seat.place];
        const double energy = S::Cost::of_insertion(type, joint.head.energy, S::driven(there), visit.energy,
                                                    S::driven(onward), joint.tail.energy, S::driven(joint.leg));
        if constexpr (S::kOrderMatters) {
            const double before = plan_.penalties.of(vehicle.excess);
            if (energy + penalty - before >= best_) return;
            const S head = S::join(instance_, type, joint.head, there, visit);
            penalty = plan_.penalties.of(S::join(instance_, type, head, onward, joint.tail).excess(type)) - before;
        }
        if (!(energy + penalty < best_)) return;
        if (--until_blink_ % tuning::kBlinkPeriod == 0 && best_ < kInfinity) return;
        best_ = energy + penalty;
        seat_ = seat;
    }

    [[gnu::always_inline]] void offer_beside(std::span<const int> near) {
        const bool symmetric = !instance_.has(Feature::asymmetry);
        const int wanted =
            instance_.has(Feature::times) ? tuning::kTimedInsertionNeighbours : tuning::kInsertionNeighbours;
        for (const int other : near.first(std::min(count(near), wanted))) {
            const auto [index, place] = plan_.seat(other);
            if (index < 0) continue;
            const Vehicle& vehicle = plan_[index];
            const S& visit = by_type_[vehicle.type->index].visit;
            const double penalty = least_penalty(vehicle, visit);
            if (penalty >= best_) continue;
            const Joint* joint = &vehicle.joints[place];
            const Leg there{other, stop_, instance_.distances(other, stop_)};
            const Leg back{stop_, other, symmetric ? there.length : instance_.distances(stop_, other)};
            const int before = joint[-1].leg.from;
            offer(vehicle, visit, {index, place}, penalty, there, instance_.leg(stop_, joint->leg.to));
            offer(vehicle, visit, {index, place - 1}, penalty, {before, stop_, instance_.distances(before, stop_)},
                  back);
        }
    }

    // Those to and from the depots, and each route's own.
    [[gnu::always_inline]] void offer_long_legs(int index) {
        const bool bounded = S::Cost::kLeastAddedSupport.models(instance_.features);
        const Vehicle& vehicle = plan_[index];
        const auto& [visit, out, home] = by_type_[vehicle.type->index];
        const double penalty = least_penalty(vehicle, visit);
        if (penalty + (bounded ? visit.energy.least_added(*vehicle.type, out.length) : 0) >= best_) return;
        if (!vehicle.in_use) return;
        const Joint* joints = vehicle.joints.data();
        const int stops = vehicle.stops();
        offer(vehicle, visit, {index, 0}, penalty, out, instance_.leg(stop_, joints[0].leg.to));
        offer(vehicle, visit, {index, stops}, penalty, instance_.leg(joints[stops].leg.from, stop_), home);
        for (int at = 0; at < vehicle.long_count; ++at) {
            const int place = vehicle.long_legs[at];
            const Leg& leg = joints[place].leg;
            offer(vehicle, visit, {index, place}, penalty, instance_.leg(leg.from, stop_),
                  instance_.leg(stop_, leg.to));
        }
    }

    Plan<S>& plan_;
    const Instance& instance_;
    const Neighbours& neighbours_;
    std::vector<Sight> by_type_;
    int stop_ = 0;
    double best_ = kInfinity;
    Seat seat_;
    const VehicleType* new_type_ = nullptr;  // of a new route, if there is no seat
    int until_blink_ = 0;
};

}  // namespace emvrp::search::fleet
