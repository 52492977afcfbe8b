// The solution that the fleet search works on.
//
// Each route caches the segment of every prefix and every suffix, so a move is priced by joining a few segments, under
// whatever rules the segment type S has (Vidal, Crainic, Gendreau and Prins 2014). An edit takes time in proportion to
// the length of its route. Edits are tentative until commit() or roll_back().
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <utility>
#include <vector>

#include "model/route.hpp"
#include "search/fleet/penalties.hpp"
#include "search/fleet/skipped.hpp"

namespace emvrp::search::fleet {

// A position in a route. Index 0 is the start depot, and the stops count from 1.
struct Position {
    int vehicle = -1;
    int index = 0;

    // A stop is not routed if it is removed or skipped, or if it belongs to another subproblem.
    [[nodiscard]] bool is_routed() const { return vehicle >= 0; }
};

template <class S>
class Plan {
public:
    struct LegCache {
        Leg leg;
        S prefix;  // from the start depot to leg.from
        S suffix;  // from leg.to to the end depot
    };
    struct Vehicle {
        std::vector<LegCache> cache;  // Entry i has the leg that leaves index i.
        const VehicleType* type = nullptr;
        S segment;  // of the whole route, with its charge tracked
        double cost = 0;
        typename S::PerRule excess{};
        // A long leg may pass stops that are neighbours of neither of its ends, so insertion tries it separately.
        std::array<int, tuning::kMaxLongLegs> long_legs{};
        int long_leg_count = 0;
        // Where a full battery spills energy, insertion must allow that a stop saves this much, up to this leg.
        float spill_cost = 0;
        int last_spill = -1;
        bool in_use = false;  // An unused vehicle costs nothing and violates no rule.

        [[nodiscard]] int stops() const { return count(cache) - 1; }
        [[nodiscard]] int stop_at(int index) const { return cache[index].leg.from; }

        [[nodiscard, gnu::noinline]] Stops route() const {
            Stops route;
            route.reserve(cache.size());  // with room for one more stop
            for (int index = 1; index < count(cache); ++index) route.push_back(stop_at(index));
            return route;
        }

        void copy_to(Route& route) const {
            route.type = type->index;
            route.stops.resize(stops());
            for (int index = 0; index < count(route.stops); ++index) route.stops[index] = cache[index].leg.to;
        }
    };

    explicit Plan(const Instance& problem) : instance(problem), skipped(problem), positions_(problem.nodes()) {}

    // `available` has the number of vehicles of each type, including those that drive the routes.
    void assign(const Routes& routes, const std::vector<int>& available, std::span<const int> skipped_stops) {
        clear(available, skipped_stops);
        for (const auto& [type, stops] : routes) add_vehicle(instance.types[type], stops);
    }

    // Makes the plan one subpath of a route, whose fixed remainder stands in for the depots. No stop may be skipped.
    void assign_subpath(const VehicleType& type, const RouteEnds<S>& remainder, std::span<const int> stops) {
        clear(std::vector<int>(instance.types.size()), {});
        is_subpath_ = true;
        ends_[type.index] = remainder;
        add_vehicle(type, stops);
    }

    [[nodiscard]] int vehicles() const { return count(vehicles_); }
    const Vehicle& operator[](int vehicle) const { return vehicles_[vehicle]; }
    [[nodiscard]] Position position(int stop) const { return positions_[stop]; }
    [[nodiscard]] const Leg& leg_after(Position from) const { return vehicles_[from.vehicle].cache[from.index].leg; }
    [[nodiscard]] const RouteEnds<S>& ends(const VehicleType& type) const { return ends_[type.index]; }
    [[nodiscard]] bool is_subpath() const { return is_subpath_; }
    [[nodiscard]] bool has_spare(const VehicleType& type) const { return spares_[type.index] > 0; }
    [[nodiscard]] bool violates(int rule) const { return violating_routes_[rule] > 0; }
    [[nodiscard]] bool is_feasible() const { return violating_routes_ == decltype(violating_routes_){}; }

    // A vehicle that is not in use, which is added if there is none. It may take any type that has a spare.
    int idle_vehicle() {
        if (idle_ < vehicles() && !vehicles_[idle_].in_use) return idle_;
        idle_ = 0;
        while (idle_ < vehicles() && vehicles_[idle_].in_use) ++idle_;
        if (idle_ == vehicles()) add_vehicle(instance.types.front(), {});
        return idle_;
    }

    // The true cost, without penalties.
    [[nodiscard]] double cost() const {
        double total = 0;
        for (const Vehicle& vehicle : vehicles_) total += vehicle.cost;
        return total + skipped.cost();
    }
    [[nodiscard]] double penalised_cost(const Vehicle& vehicle) const {
        return vehicle.cost + penalties.of(vehicle.excess);
    }
    [[nodiscard]] double penalised_cost(const VehicleType& type, const S& route) const {
        return route.energy.cost(type) + penalties.of(route.excess(type));
    }
    [[nodiscard]] double cost_of_skipping(int stop) const {
        return is_subpath_ ? kInfinity : skipped.penalised_cost(stop);
    }

    // A delta is a change in penalised cost. This is the delta if the vehicle took this type and drove this route.
    [[nodiscard]] double delta_if(const Vehicle& vehicle, const VehicleType& type, const S& route) const {
        return route.energy.cost(type) - vehicle.cost +
               (penalties.of(route.excess(type)) - penalties.of(vehicle.excess));
    }

    // Removes the stops at the indices [begin, end), and appends them to `removed`.
    [[gnu::noinline]] void remove(int vehicle, int begin, int end, std::vector<int>& removed) {
        if (begin == end) return;
        std::vector<LegCache>& cache = begin_edit(vehicle).cache;
        for (int index = begin; index < end; ++index) {
            removed.push_back(cache[index].leg.from);
            positions_[removed.back()] = {};
        }
        cache[begin - 1].leg = leg_of(vehicle, cache[begin - 1].leg.from, cache[end - 1].leg.to);
        cache[begin - 1].suffix = cache[end - 1].suffix;
        cache.erase(cache.begin() + begin, cache.begin() + end);
        update(vehicle, begin - 1, begin - 1);
    }

    void insert(Position after, int stop) {
        std::vector<LegCache>& cache = begin_edit(after.vehicle).cache;
        const LegCache replaced = cache[after.index];
        const auto inserted = cache.insert(cache.begin() + after.index, replaced);
        inserted[0].leg = leg_of(after.vehicle, replaced.leg.from, stop);
        inserted[1].leg = leg_of(after.vehicle, stop, replaced.leg.to);
        update(after.vehicle, after.index, after.index + 1);
    }

    void replace(int vehicle, const VehicleType& type, std::span<const int> stops) {
        begin_edit(vehicle).type = &type;
        set_stops(vehicle, stops);
    }

    void commit() {
        changed_.clear();
        skipped.commit();
    }
    void roll_back() {
        for (int change = 0; change < count(changed_); ++change) {
            const int number = changed_[change];
            Vehicle& vehicle = vehicles_[number];
            // A stop that was skipped before is in no saved route, so nothing below would reset its position.
            if (instance.has(Feature::optional_stops)) {
                for (int index = 1; index < count(vehicle.cache); ++index) {
                    Position& position = positions_[vehicle.stop_at(index)];
                    if (position.vehicle == number) position = {};
                }
            }
            add_to_counts(vehicle, -1);
            std::swap(vehicle, saved_[change]);
            add_to_counts(vehicle, 1);
            for (int index = 1; index < count(vehicle.cache); ++index)
                positions_[vehicle.stop_at(index)] = {number, index};
        }
        changed_.clear();
        skipped.roll_back();
    }

    // The vehicles that were edited since the last commit, how each of them was then, and the resulting delta.
    [[nodiscard]] std::span<const int> changed() const { return changed_; }
    [[nodiscard]] const Vehicle& saved(int change) const { return saved_[change]; }
    [[nodiscard]] double delta_of_routes() const {
        double total = 0;
        for (int change = 0; change < count(changed_); ++change) {
            const Vehicle& now = vehicles_[changed_[change]];
            const Vehicle& before = saved_[change];
            total += now.cost - before.cost + (penalties.of(now.excess) - penalties.of(before.excess));
        }
        return total;
    }
    [[nodiscard]] double delta() const { return delta_of_routes() + skipped.delta(); }

    const Instance& instance;
    Penalties penalties;
    SkippedStops skipped;

private:
    [[nodiscard, gnu::always_inline]] Leg leg_of(int vehicle, int from, int to) const {
        return S::leg(instance, *vehicles_[vehicle].type, from, to);
    }

    [[gnu::noinline]] void clear(std::vector<int> available, std::span<const int> skipped_stops) {
        for (const Vehicle& vehicle : vehicles_) {
            for (const LegCache& entry : vehicle.cache) positions_[entry.leg.from] = {};
        }
        spares_ = std::move(available);
        idle_ = 0;
        is_subpath_ = false;
        violating_routes_ = {};
        vehicles_.clear();
        ends_.clear();
        for (const VehicleType& type : instance.types) ends_.push_back(RouteEnds<S>::of(instance, type));
        skipped.assign(skipped_stops);
    }

    // Saves the vehicle for roll_back(), and takes it out of the counts until update() is called.
    [[gnu::noinline]] Vehicle& begin_edit(int vehicle) {
        if (std::ranges::find(changed_, vehicle) == changed_.end()) {
            if (saved_.size() == changed_.size()) saved_.emplace_back();
            saved_[changed_.size()] = vehicles_[vehicle];
            changed_.push_back(vehicle);
        }
        add_to_counts(vehicles_[vehicle], -1);
        return vehicles_[vehicle];
    }

    [[gnu::noinline]] void add_vehicle(const VehicleType& type, std::span<const int> stops) {
        vehicles_.emplace_back().type = &type;
        set_stops(vehicles() - 1, stops);
    }

    [[gnu::noinline]] void set_stops(int vehicle, std::span<const int> stops) {
        std::vector<LegCache>& cache = vehicles_[vehicle].cache;
        const RouteEnds<S>& depots = ends(*vehicles_[vehicle].type);
        cache.resize(stops.size() + 1);
        int previous = depots.from;
        for (int index = 0; index < count(stops); ++index) {
            cache[index].leg = leg_of(vehicle, previous, stops[index]);
            previous = stops[index];
        }
        cache.back().leg = leg_of(vehicle, previous, depots.to);
        cache.front().prefix = depots.head;
        cache.back().suffix = depots.tail;
        update(vehicle, 0, count(stops));
    }

    void add_to_counts(const Vehicle& vehicle, int sign) {
        spares_[vehicle.type->index] -= vehicle.in_use ? sign : 0;
        for (int rule = 0; rule < S::kRules; ++rule) violating_routes_[rule] += vehicle.excess[rule] > 0 ? sign : 0;
    }

    // Recomputes all that follows from a vehicle's legs, apart from the prefixes and suffixes that are still valid.
    [[gnu::noinline]] void update(int number, int last_valid_prefix, int first_valid_suffix) {
        Vehicle& vehicle = vehicles_[number];
        const VehicleType& type = *vehicle.type;
        LegCache* __restrict cache = vehicle.cache.data();
        const int stops = vehicle.stops();
        S suffix = cache[first_valid_suffix].suffix;
        for (int index = first_valid_suffix; index > 0; --index) {
            const Leg& leg = cache[index].leg;
            cache[index - 1].suffix = suffix = S::join(instance, type, S::visit(instance, type, leg.from), leg, suffix);
        }
        S prefix = cache[last_valid_prefix].prefix;
        for (int index = last_valid_prefix; index < stops; ++index) {
            const Leg& leg = cache[index].leg;
            positions_[leg.to] = {number, index + 1};
            cache[index + 1].prefix = prefix = S::join(instance, type, prefix, leg, S::visit(instance, type, leg.to));
        }
        prefix = S::join(instance, type, prefix, cache[stops].leg, cache[stops].suffix);
        if constexpr (S::kOwnLegs) {
            const Discharge discharge = prefix.track_charge(instance, type, [&] { return vehicle.route(); });
            vehicle.spill_cost = static_cast<float>(type.price * discharge.spilled);
            vehicle.last_spill = discharge.last_spill;
        }
        vehicle.segment = prefix;
        vehicle.in_use = stops > 0 || is_subpath_;
        vehicle.cost = vehicle.in_use ? prefix.energy.cost(type) : 0;
        vehicle.excess = vehicle.in_use ? prefix.excess(type) : typename S::PerRule{};
        add_to_counts(vehicle, 1);
        find_long_legs(vehicle);
    }

    static void find_long_legs(Vehicle& vehicle) {
        const int legs = count(vehicle.cache);
        vehicle.long_leg_count = 0;
        if (legs < tuning::kMinLegsForLongLegs) return;
        const double threshold = tuning::kLongLegFactor * vehicle.segment.energy.length / legs;
        for (int index = 1; index < legs - 1; ++index) {
            const Leg& leg = vehicle.cache[index].leg;
            if (leg.length <= threshold || S::driven(leg) <= threshold) continue;
            vehicle.long_legs[vehicle.long_leg_count++] = index;
            if (vehicle.long_leg_count == tuning::kMaxLongLegs) return;
        }
    }

    std::vector<int> spares_;  // the unused vehicles of each type
    int idle_ = 0;             // the latest answer of idle_vehicle()
    bool is_subpath_ = false;
    std::array<int, S::kRules> violating_routes_{};
    std::vector<RouteEnds<S>> ends_;  // for each type
    std::vector<Vehicle> vehicles_;
    std::vector<Position> positions_;  // for each node
    std::vector<int> changed_;
    std::vector<Vehicle> saved_;  // in the order of changed_. It never shrinks, so that its memory is reused.
};

}  // namespace emvrp::search::fleet
