// The rule that what is aboard keeps within the limit of each load dimension: the weight, and each volume.
//
// Deliveries are aboard from the depot to their stop, and pickups from their stop to the end. This is the usual
// concatenation for simultaneous pickup and delivery (Vidal, Crainic, Gendreau and Prins 2014). All amounts are
// quantised by their limit.
#pragma once

#include <array>

#include "model/instance.hpp"

namespace emvrp {

// One load dimension. As a rule of a segment it is the first.
struct Load {
    static constexpr bool kOrderMatters = true;

    double deliveries = 0;
    double pickups = 0;
    double peak = 0;  // the most that is aboard if the segment is driven alone

    static double scale(const Instance& instance) {
        return instance.tightest_limit([](const VehicleType& type) { return type.load_limits[0].maximum(); });
    }

    static Load visit(const Instance& instance, const VehicleType& type, int stop, int dimension = 0) {
        const Limit& limit = type.load_limits[dimension];
        const double delivery = limit.quantise(instance.load_dimensions[dimension].deliveries[stop]);
        const double pickup = limit.quantise(instance.load_dimensions[dimension].pickups[stop]);
        return {.deliveries = delivery, .pickups = pickup, .peak = fast_max(delivery, pickup)};
    }

    // The first segment also carries the second's deliveries, and the second carries the first's pickups.
    static Load join(const Instance&, const VehicleType&, const Load& first, const Leg&, const Load& second) {
        return {.deliveries = first.deliveries + second.deliveries,
                .pickups = first.pickups + second.pickups,
                .peak = fast_max(first.peak + second.deliveries, second.peak + first.pickups)};
    }
    [[nodiscard]] double excess(const VehicleType& type) const { return type.load_limits[0].excess(peak); }

    // There is one resource for each of the two peaks in `join`.
    template <class Add>
    void resources(const VehicleType& type, const Add& add, int dimension = 0) const {
        const double limit = type.load_limits[dimension].maximum();
        if (limit == kInfinity) return;
        add(peak, deliveries, limit);
        add(pickups, peak, limit);
    }

    // In any order of the stops, all deliveries are aboard at the start and all pickups at the end.
    static double min_peak(const Load& first, const Load& second) {
        return fast_max(first.deliveries + second.deliveries, first.pickups + second.pickups);
    }
    static double min_excess(const VehicleType& type, const Load& first, const Load& second) {
        return type.load_limits[0].excess(min_peak(first, second));
    }
};

// The first load dimension where there are no pickups, so that a vehicle is fullest as it leaves the depot.
struct DeliveryLoad {
    static constexpr bool kOrderMatters = false;

    double deliveries = 0;

    static double scale(const Instance& instance) { return Load::scale(instance); }

    static DeliveryLoad visit(const Instance& instance, const VehicleType& type, int stop) {
        return {Load::visit(instance, type, stop).deliveries};
    }
    static DeliveryLoad join(const Instance&, const VehicleType&, const DeliveryLoad& first, const Leg&,
                             const DeliveryLoad& second) {
        return {first.deliveries + second.deliveries};
    }
    [[nodiscard]] double excess(const VehicleType& type) const { return type.load_limits[0].excess(deliveries); }
    template <class Add>
    void resources(const VehicleType& type, const Add& add) const {
        if (type.load_limits[0].maximum() < kInfinity) add(deliveries, deliveries, type.load_limits[0].maximum());
    }
    static double min_excess(const VehicleType& type, const DeliveryLoad& first, const DeliveryLoad& second) {
        return type.load_limits[0].excess(first.deliveries + second.deliveries);
    }
};

// Up to `Count` load dimensions after the first. They have different units, so their excesses are added up as shares
// of their limits.
template <int Count>
struct OtherLoads {
    static constexpr Feature kFeature = Feature::several_load_dimensions;
    static constexpr bool kOrderMatters = true;

    std::array<Load, Count> loads{};  // loads[index] is dimension index + 1

    static bool can_bind(const Instance& instance) { return instance.load_dimensions.size() > 1; }
    static double scale(const Instance&) { return 1; }

    static OtherLoads visit(const Instance& instance, const VehicleType& type, int stop) {
        OtherLoads result;
        for (int index = 0; index < Count && index + 1 < count(instance.load_dimensions); ++index)
            result.loads[index] = Load::visit(instance, type, stop, index + 1);
        return result;
    }
    static OtherLoads join(const Instance& instance, const VehicleType& type, const OtherLoads& first, const Leg& leg,
                           const OtherLoads& second) {
        OtherLoads result;
        for (int index = 0; index < Count && index + 1 < count(instance.load_dimensions); ++index)
            result.loads[index] = Load::join(instance, type, first.loads[index], leg, second.loads[index]);
        return result;
    }
    [[nodiscard]] double excess(const VehicleType& type) const {
        double total = 0;
        for (int index = 0; index < in_use(type); ++index)
            total += relative_excess(type.load_limits[index + 1], loads[index].peak);
        return total;
    }
    template <class Add>
    void resources(const VehicleType& type, const Add& add) const {
        for (int index = 0; index < Count; ++index) loads[index].resources(type, add, index + 1);
    }
    static double min_excess(const VehicleType& type, const OtherLoads& first, const OtherLoads& second) {
        double total = 0;
        for (int index = 0; index < in_use(type); ++index)
            total +=
                relative_excess(type.load_limits[index + 1], Load::min_peak(first.loads[index], second.loads[index]));
        return total;
    }

private:
    // A dimension that is not in use has no excess. It is worth skipping only if there may be many.
    static int in_use(const VehicleType& type) { return Count == 1 ? 1 : type.load_dimensions - 1; }

    static double relative_excess(const Limit& limit, double peak) {
        return peak > limit.maximum() ? limit.excess(peak) / limit.maximum() : 0;
    }
};

}  // namespace emvrp
