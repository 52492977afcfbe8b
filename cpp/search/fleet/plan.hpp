// A fleet's routes while they are being changed, with the segments on both sides of every leg. S is the segment.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "model/route.hpp"
#include "search/fleet/penalties.hpp"

namespace emvrp::search::fleet {

// A route's places count from 0, the depot. Joint p is the leg that leaves place p.
struct Seat {
    int vehicle = -1;  // -1 if the stop is out, or belongs to another part of the fleet
    int place = 0;
};

template <class S>
class Plan {
public:
    struct Joint {
        Leg leg;
        S head;  // from the depot up to the leg
        S tail;  // from after the leg to the depot
    };
    struct Vehicle {
        std::vector<Joint> joints;
        S whole;
        double energy = 0;
        typename S::PerRule excess{};
        std::array<int, tuning::kMostLongLegs> long_legs{};  // which may pass stops that neighbour neither end
        int long_count = 0;

        [[nodiscard]] int stops() const { return count(joints) - 1; }
    };

    explicit Plan(const Instance& problem) : instance(problem), seats_(problem.size()) {
        visits_.reserve(problem.size());
        for (int node = 0; node < problem.size(); ++node) visits_.push_back(S::visit(problem, node));
    }

    // Starts again from these routes. There is always a vehicle to spare, until there are `most_vehicles`.
    void assign(std::span<const Route> routes, int most_vehicles) {
        for (const Vehicle& vehicle : vehicles_) {
            for (const Joint& joint : vehicle.joints) seats_[joint.leg.from] = {};
        }
        most_vehicles_ = most_vehicles;
        spare_ = 0;
        breaking_ = {};
        vehicles_.clear();
        for (const Route& route : routes) add_vehicle(route);
    }

    [[nodiscard]] int vehicles() const { return count(vehicles_); }
    const Vehicle& operator[](int vehicle) const { return vehicles_[vehicle]; }
    [[nodiscard]] Seat seat(int stop) const { return seats_[stop]; }
    [[nodiscard]] const S& visit(int node) const { return visits_[node]; }
    [[nodiscard]] bool breaks(int rule) const { return breaking_[rule] > 0; }
    [[nodiscard]] bool is_feasible() const { return breaking_ == decltype(breaking_){}; }

    [[nodiscard]] double energy() const {
        double total = 0;
        for (const Vehicle& vehicle : vehicles_) total += vehicle.energy;
        return total;
    }

    static void copy_route(const Vehicle& vehicle, Route& route) {
        route.resize(vehicle.stops());
        for (int at = 0; at < count(route); ++at) route[at] = vehicle.joints[at].leg.to;
    }

    // An empty vehicle, or -1.
    int spare_vehicle() {
        if (spare_ < vehicles() && vehicles_[spare_].stops() == 0) return spare_;
        for (spare_ = 0; spare_ < vehicles() && vehicles_[spare_].stops() > 0;) ++spare_;
        if (spare_ == vehicles() && spare_ < most_vehicles_) add_vehicle({});
        return spare_ < vehicles() ? spare_ : -1;
    }

    // How much more it would cost, with the penalties, if the vehicle drove this route.
    [[nodiscard]] double change_to(const Vehicle& vehicle, const S& route) const {
        return route.energy.total(instance) - vehicle.energy +
               (penalties.of(route.excess(instance)) - penalties.of(vehicle.excess));
    }

    // Takes out the places from `from` up to `to`, and appends their stops to `out`.
    void remove(int vehicle, int from, int to, std::vector<int>& out) {
        if (from == to) return;
        std::vector<Joint>& joints = edit(vehicle).joints;
        for (int place = from; place < to; ++place) {
            out.push_back(joints[place].leg.from);
            seats_[out.back()] = {};
        }
        joints[from - 1].leg = instance.leg(joints[from - 1].leg.from, joints[to - 1].leg.to);
        joints[from - 1].tail = joints[to - 1].tail;
        joints.erase(joints.begin() + from, joints.begin() + to);
        refresh(vehicle, from - 1, from - 1);
    }

    void insert(Seat after, int stop) {
        std::vector<Joint>& joints = edit(after.vehicle).joints;
        const Joint old = joints[after.place];
        const auto first = joints.insert(joints.begin() + after.place, old);
        first[0].leg = instance.leg(old.leg.from, stop);
        first[1].leg = instance.leg(stop, old.leg.to);
        refresh(after.vehicle, after.place, after.place + 1);
    }

    void replace(int vehicle, std::span<const int> stops) {
        edit(vehicle);
        lay_out(vehicle, stops);
    }

    // Changes are tentative until one of these is called.
    void commit() { changed_.clear(); }
    void roll_back() {
        for (int at = 0; at < count(changed_); ++at) {
            Vehicle& vehicle = vehicles_[changed_[at]];
            tally(vehicle, -1);
            std::swap(vehicle, saved_[at]);
            tally(vehicle, 1);
            for (int place = 1; place < count(vehicle.joints); ++place)
                seats_[vehicle.joints[place].leg.from] = {changed_[at], place};
        }
        changed_.clear();
    }

    [[nodiscard]] std::span<const int> changed() const { return changed_; }
    [[nodiscard]] const Vehicle& before_change(int at) const { return saved_[at]; }  // of changed()[at]
    [[nodiscard]] double change() const {
        double total = 0;
        for (int at = 0; at < count(changed_); ++at) {
            const Vehicle& now = vehicles_[changed_[at]];
            total += now.energy - saved_[at].energy + (penalties.of(now.excess) - penalties.of(saved_[at].excess));
        }
        return total;
    }

    const Instance& instance;
    Penalties penalties;

private:
    Vehicle& edit(int vehicle) {
        if (std::ranges::find(changed_, vehicle) == changed_.end()) {
            if (saved_.size() == changed_.size()) saved_.emplace_back();
            saved_[changed_.size()] = vehicles_[vehicle];
            changed_.push_back(vehicle);
        }
        return vehicles_[vehicle];
    }

    void add_vehicle(std::span<const int> stops) {
        vehicles_.emplace_back();
        lay_out(vehicles() - 1, stops);
    }

    void lay_out(int vehicle, std::span<const int> stops) {
        std::vector<Joint>& joints = vehicles_[vehicle].joints;
        joints.resize(stops.size() + 1);
        int last = 0;
        for (int at = 0; at < count(stops); ++at)
            joints[at].leg = instance.leg(std::exchange(last, stops[at]), stops[at]);
        joints.back().leg = instance.leg(last, 0);
        joints.front().head = joints.back().tail = visits_[0];
        refresh(vehicle, 0, count(stops));
    }

    void tally(const Vehicle& vehicle, int sign) {
        for (int rule = 0; rule < S::kRules; ++rule) breaking_[rule] += vehicle.excess[rule] > 0 ? sign : 0;
    }

    // The heads up to joint `first` still hold, and the tails from joint `last` on.
    void refresh(int index, int first, int last) {
        Vehicle& vehicle = vehicles_[index];
        Joint* joints = vehicle.joints.data();
        const int stops = vehicle.stops();
        S tail = joints[last].tail;
        for (int place = last; place > 0; --place) {
            const Leg& leg = joints[place].leg;
            joints[place - 1].tail = tail = S::join(instance, visits_[leg.from], leg, tail);
        }
        S head = joints[first].head;
        for (int place = first; place < stops; ++place) {
            const Leg& leg = joints[place].leg;
            seats_[leg.to] = {index, place + 1};
            joints[place + 1].head = head = S::join(instance, head, leg, visits_[leg.to]);
        }
        tally(vehicle, -1);
        vehicle.whole = head = S::join(instance, head, joints[stops].leg, visits_[0]);
        vehicle.energy = head.energy.total(instance);
        vehicle.excess = head.excess(instance);
        tally(vehicle, 1);
        find_long_legs(vehicle);
    }

    static void find_long_legs(Vehicle& vehicle) {
        const int legs = count(vehicle.joints);
        vehicle.long_count = 0;
        if (legs < tuning::kHasLongLegs) return;
        const double least = tuning::kLongLeg * vehicle.whole.energy.length / legs;
        for (int place = 1; place < legs - 1; ++place) {
            const Leg& leg = vehicle.joints[place].leg;
            if (leg.length <= least || S::driven(leg) <= least) continue;
            vehicle.long_legs[vehicle.long_count++] = place;
            if (vehicle.long_count == tuning::kMostLongLegs) return;
        }
    }

    int most_vehicles_ = 0;
    int spare_ = 0;
    std::array<int, S::kRules> breaking_{};  // how many routes break each rule
    std::vector<S> visits_;
    std::vector<Vehicle> vehicles_;
    std::vector<Seat> seats_;
    std::vector<int> changed_;
    std::vector<Vehicle> saved_;  // the changed vehicles as they were, in that order
};

}  // namespace emvrp::search::fleet
