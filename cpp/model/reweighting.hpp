// Relaxes a problem with hills to one in which no leg has a negative energy, which most methods need.
//
// This is the reweighting by potentials of Johnson (1977), with the potential energy of vehicle and load, as
// Sachenbacher, Leucker, Artmeier and Haselmayr (2011) use it for shortest paths. Let c lie between what a descent
// recovers and what a climb takes, for each unit of mass and height. Taking c x (mass + load) x rise off every leg
// leaves none negative. What is taken off a route does not depend on the order of its stops:
//
//     c x mass x (height of the end - height of the start)
//     + the sum over its stops of c x (delivery x (height - that of the start) + pickup x (that of the end - height)).
//
// An open route is taken to end at the height of the lowest node. The two relaxations, in levelling.hpp and
// flattening.hpp, leave out the energy that a full battery spills after the first leg, and its need for more than a
// route's total energy.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <vector>

#include "model/instance.hpp"
#include "support/control.hpp"

namespace emvrp {

// Every plan of the original is feasible for `instance`, and costs at least its cost there plus the offset.
struct RelaxedInstance {
    Instance instance;
    double offset = 0;
};

// One type's energies, with the potential taken off each leg.
class Reweighting {
public:
    // `share` is c as a share of what a climb takes.
    Reweighting(const Instance& instance, const VehicleType& type, double share)
        : instance_(instance),
          type_(type),
          hills_(*type.hills),
          lift_(share * hills_.physics.lift),
          lowest_(std::ranges::min(hills_.heights)) {}

    // The leg must not be forbidden.
    [[nodiscard]] LinearInLoad<double> energy(const Leg& leg) const {
        const double potential = lift_ * (height(leg.to) - height(leg.from));
        const LinearInLoad<double>& added = hills_.added(leg.from, leg.to);
        LinearInLoad<double> energy{.empty = type_.weight * leg.length + added.empty - hills_.physics.mass * potential,
                                    .per_load = type_.load_factor * leg.length + added.per_load - potential};
        // A battery that is full at the start spills all that the first leg would charge it with.
        if (leg.from == type_.start && type_.tracks_charge() && type_.headroom == 0) {
            energy.empty += hills_.swing(leg.from, leg.to).gain.empty;
            energy.per_load += hills_.swing(leg.from, leg.to).gain.per_load;
        }
        return energy;
    }

    // What is taken off a route with this end, and what is taken off for each of its stops.
    [[nodiscard]] double of_route(int end) const {
        return lift_ * hills_.physics.mass * (height(end) - height(type_.start));
    }
    [[nodiscard]] double of_stop(int stop) const {
        return lift_ * (instance_.deliveries[stop] * (height(stop) - height(type_.start)) +
                        instance_.pickups[stop] * (height(type_.end) - height(stop)));
    }

    // The cost of lifting the full vehicle from the lowest node to the highest.
    [[nodiscard]] double magnitude() const {
        const HillPhysics& physics = hills_.physics;
        const double range = std::ranges::max(hills_.heights) - lowest_;
        return type_.price * physics.lift * (physics.mass + physics.max_load) * range;
    }

    // Calls visit(leg) for each leg that the type may drive. Returns false if the run stops first.
    template <class Visit>
    bool for_each_leg(Control& control, const Visit& visit) const {
        for (int from = 0; from < instance_.size(); ++from) {
            if (from % kSlowSteps == 0 && control.stopped()) return false;
            for (int to = 0; to < instance_.size(); ++to) {
                const Leg leg = instance_.leg(type_, from == 0 ? type_.start : from, to == 0 ? type_.end : to);
                if (from != to && !leg.forbidden()) visit(leg);
            }
        }
        return true;
    }

private:
    [[nodiscard]] double height(int node) const { return node == kNowhere ? lowest_ : hills_.heights[node]; }

    const Instance& instance_;
    const VehicleType& type_;
    const HillTable& hills_;
    double lift_;
    double lowest_;
};

// The least of the lengths that are offered for each leg. A leg that gets none is forbidden.
class LeastLengths {
public:
    explicit LeastLengths(int nodes)
        : nodes_(nodes), lengths_(std::make_shared<std::vector<double>>(nodes_ * nodes_, kInfinity)) {
        for (std::size_t node = 0; node < nodes_; ++node) (*lengths_)[node * nodes_ + node] = 0;
    }

    void offer(const Leg& leg, double length) {
        if (leg.to == kNowhere) return;
        double& least = (*lengths_)[leg.from * nodes_ + leg.to];
        least = std::clamp(length, 0.0, least);
    }
    [[nodiscard]] Distances distances() const {
        return {std::shared_ptr<const double>(lengths_, lengths_->data()), static_cast<int>(nodes_)};
    }

private:
    std::size_t nodes_;
    std::shared_ptr<std::vector<double>> lengths_;
};

// Moves this much of the cost of each stop, whether it is served or skipped, out of the problem and into the offset.
inline double take_off_stops(ProblemData& data, const std::vector<double>& costs) {
    constexpr double margin = 1e-13;  // for rounding, relative to each cost
    double offset = 0;
    for (int stop = 1; stop <= data.stops; ++stop) {
        if (!data.skip_costs.empty()) data.skip_costs[stop] -= costs[stop];
        offset += costs[stop] - margin * std::abs(costs[stop]);
    }
    return offset;
}

}  // namespace emvrp
