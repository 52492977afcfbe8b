// Puts one stop where it costs least, with the penalties.
#pragma once

#include <algorithm>
#include <span>

#include "model/neighbours.hpp"
#include "search/fleet/audit.hpp"
#include "support/rng.hpp"

namespace emvrp::search::fleet {

template <class S>
class Insertion {
public:
    Insertion(Plan<S>& plan, int stop)
        : plan_(plan),
          instance_(plan.instance),
          stop_(stop),
          visit_(plan.visit(stop)),
          out_(instance_.length(0, stop)),
          home_(instance_.length(stop, 0)) {}

    [[gnu::always_inline]] void at_cheapest(const Neighbours& neighbours, Rng& rng) {
        const int spare = plan_.spare_vehicle();
        until_blink_ = 1 + rng.below(2 * tuning::kBlinkPeriod);
        if (spare >= 0) offer({spare, 0}, 0, out_, home_);
        offer_beside(neighbours[stop_]);  // which usually leaves few vehicles that could still do better
        offer_long_legs();
        if (seat_.vehicle < 0) return at({std::max(spare, 0), 0});  // every price overflowed
        apply_move(plan_, best_, [&] { plan_.insert(seat_, stop_); });
    }

    void at(Seat seat) {
        const auto& vehicle = plan_[seat.vehicle];
        const Joint& joint = vehicle.joints[seat.place];
        const S route = joined(joint, instance_.leg(joint.leg.from, stop_), instance_.leg(stop_, joint.leg.to));
        apply_move(plan_, plan_.change_to(vehicle, route), [&] { plan_.insert(seat, stop_); });
    }

private:
    using Joint = typename Plan<S>::Joint;

    [[nodiscard, gnu::always_inline]] S joined(const Joint& joint, const Leg& there, const Leg& onward) const {
        return S::join(instance_, S::join(instance_, joint.head, there, visit_), onward, joint.tail);
    }

    // What the vehicle's penalty rises by, wherever the stop goes, unless the stop mends what is broken.
    [[nodiscard, gnu::always_inline]] double least_penalty(int index) const {
        const auto& vehicle = plan_[index];
        auto rise = S::least_excess(instance_, vehicle.whole, visit_);
        for (int rule = 0; rule < S::kRules; ++rule) {
            rise[rule] -= vehicle.excess[rule];
            if constexpr (S::kOrderMatters) rise[rule] = std::max(0.0, rise[rule]);
        }
        return plan_.penalties.of(rise);
    }

    // The price is that of joined(). The energy has a formula of its own, and the rules are asked only if they
    // can still matter.
    [[gnu::always_inline]] void offer(Seat seat, double penalty, double length_there, double length_onward) {
        const auto& vehicle = plan_[seat.vehicle];
        const Joint& joint = vehicle.joints[seat.place];
        const Leg there{joint.leg.from, stop_, length_there};
        const Leg onward{stop_, joint.leg.to, length_onward};
        const double energy = S::Cost::of_insertion(instance_, joint.head.energy, S::driven(there), visit_.energy,
                                                    S::driven(onward), joint.tail.energy, S::driven(joint.leg));
        if constexpr (S::kOrderMatters) {
            const double before = plan_.penalties.of(vehicle.excess);
            if (energy + penalty - before >= best_) return;
            penalty = plan_.penalties.of(joined(joint, there, onward).excess(instance_)) - before;
        }
        if (!(energy + penalty < best_)) return;
        if (--until_blink_ % tuning::kBlinkPeriod == 0 && best_ < kInfinity) return;
        best_ = energy + penalty;
        seat_ = seat;
    }

    [[gnu::always_inline]] void offer_beside(std::span<const int> near) {
        const bool symmetric = !instance_.has(Feature::asymmetry);
        for (const int other : near.first(std::min(count(near), tuning::kInsertionNeighbours))) {
            const auto [vehicle, place] = plan_.seat(other);
            if (vehicle < 0) continue;
            const double penalty = least_penalty(vehicle);
            if (penalty >= best_) continue;
            const Joint* joint = &plan_[vehicle].joints[place];
            const double there = instance_.length(other, stop_);
            offer({vehicle, place}, penalty, there, instance_.length(stop_, joint->leg.to));
            offer({vehicle, place - 1}, penalty, instance_.length(joint[-1].leg.from, stop_),
                  symmetric ? there : instance_.length(stop_, other));
        }
    }

    // Those to and from the depot, and each route's own.
    [[gnu::always_inline]] void offer_long_legs() {
        const bool bounded = S::Cost::kLeastAddedSupport.models(instance_.features);
        const double least_energy = bounded ? visit_.energy.least_added(out_) : 0;
        for (int index = 0, vehicles = plan_.vehicles(); index < vehicles; ++index) {
            const double penalty = least_penalty(index);
            if (penalty + least_energy >= best_) continue;
            const auto& vehicle = plan_[index];
            const Joint* joints = vehicle.joints.data();
            const int stops = vehicle.stops();
            if (stops == 0) continue;
            offer({index, 0}, penalty, out_, instance_.length(stop_, joints[0].leg.to));
            offer({index, stops}, penalty, instance_.length(joints[stops].leg.from, stop_), home_);
            for (int at = 0; at < vehicle.long_count; ++at) {
                const int place = vehicle.long_legs[at];
                const Leg& leg = joints[place].leg;
                offer({index, place}, penalty, instance_.length(leg.from, stop_), instance_.length(stop_, leg.to));
            }
        }
    }

    Plan<S>& plan_;
    const Instance& instance_;
    int stop_;
    S visit_;
    double out_;
    double home_;
    double best_ = kInfinity;
    Seat seat_;
    int until_blink_ = 0;
};

template <class S>
void insert_cheapest(Plan<S>& plan, const Neighbours& neighbours, int stop, Rng& rng) {
    Insertion<S>(plan, stop).at_cheapest(neighbours, rng);
}

}  // namespace emvrp::search::fleet
