// A fleet's routes while they are being changed, with what it takes to price an insertion in O(1).
#pragma once

#include <array>
#include <span>
#include <vector>

#include "model/route_rules.hpp"

namespace emvrp::search {

// What the search pays for each unit by which a rule is broken.
struct Penalties {
    double load = 0;
    double distance = 0;
    double forbidden_leg = 0;

    [[nodiscard]] double of(const Excess& broken) const {
        return load * broken.load + distance * broken.distance + forbidden_leg * broken.forbidden_legs;
    }
};

class Plan {
public:
    // A node of a route, and the leg that leaves it.
    struct Gap {
        int node = 0;
        int next = 0;
        double leg = 0;  // infinite if forbidden
        double reach = 0;
        double load = 0;
        double peak_before = 0;  // up to and including this leg; only kept if there are pickups
        double peak_after = 0;   // from this leg on
    };
    struct Vehicle {
        std::vector<Gap> gaps{1};  // the depot's first
        double length = 0;
        double deliveries = 0;
        double peak = 0;
        double energy = 0;
        Excess excess;
        std::array<int, 4> long_gaps{};  // inner legs that may pass stops which are neighbours of neither end
        int long_count = 0;

        [[nodiscard]] int stops() const { return count(gaps) - 1; }
    };
    struct Seat {
        int vehicle = -1;  // -1 if the stop is out, or belongs to another part of the fleet
        int place = 0;
    };

    explicit Plan(const Instance& instance);

    // Starts again from these routes. There is always a vehicle to spare, until there are `most_vehicles`.
    void assign(std::span<const Route> routes, int most_vehicles);

    [[nodiscard]] int vehicles() const { return count(vehicles_); }
    const Vehicle& operator[](int vehicle) const { return vehicles_[vehicle]; }
    [[nodiscard]] Seat seat(int stop) const { return seats_[stop]; }
    [[nodiscard]] bool has_pickups() const { return has_pickups_; }
    [[nodiscard]] int broken_routes() const { return broken_routes_; }
    [[nodiscard]] double energy() const;
    void copy_route(int vehicle, Route& route) const;

    // An empty vehicle, or -1.
    int spare_vehicle();

    // Takes out the places from `from` up to `to`, and appends their stops to `out`.
    void remove(int vehicle, int from, int to, std::vector<int>& out);
    void insert(int vehicle, int after_place, int stop);
    void replace(int vehicle, std::span<const int> stops);
    void reverse_if_cheaper(int vehicle, const Penalties& penalties);

    // Changes are tentative until one of these is called.
    void commit();
    void roll_back();
    [[nodiscard]] std::span<const int> changed() const { return changed_; }
    [[nodiscard]] double change(const Penalties& penalties) const;

private:
    Vehicle& edit(int vehicle);
    void link(Gap& gap, int next) const;
    void refresh(int vehicle);

    const Instance& instance_;
    bool has_pickups_;
    int most_vehicles_ = 0;
    int broken_routes_ = 0;
    int spare_ = 0;
    std::vector<Vehicle> vehicles_;
    std::vector<Seat> seats_;
    std::vector<int> changed_;
    std::vector<Vehicle> saved_;  // the changed vehicles as they were, in that order
    Route scratch_;
};

}  // namespace emvrp::search
