// The rule that each service starts within its window, and that a route keeps to its shift and its longest duration.
//
// This is the concatenation of Vidal, Crainic, Gendreau and Prins (2013). A vehicle that is late travels back in time
// to the end of the window, and the sum of that time warp is the excess. All times are quantised, so the joins are
// exact in any order.
#pragma once

#include <algorithm>
#include <vector>

#include "model/instance.hpp"

namespace emvrp {

struct TimeWindows {
    static constexpr Feature kFeature = Feature::times;
    static constexpr bool kOrderMatters = true;

    Window start;        // the starts that give the least time warp, and among those the least waiting
    double elapsed = 0;  // from such a start to the end: travel, service and waiting, less the time warp
    double time_warp = 0;

    static bool can_bind(const Instance& instance) { return !instance.timings.empty(); }

    // The median time that a stop or a vehicle is given.
    static double scale(const Instance& instance) {
        std::vector<double> spans;
        const auto add = [&](double span) {
            if (span > 0 && span < kInfinity) spans.push_back(span);
        };
        for (const Timing& timing : instance.timings) add(timing.window.latest - std::max(timing.window.earliest, 0.0));
        for (const VehicleType& type : instance.types)
            add(std::min(type.max_duration, type.shift.latest - std::max(type.shift.earliest, 0.0)));
        return spans.empty() ? instance.clock.maximum() : quantile(spans, 0.5);
    }

    static TimeWindows visit(const Instance& instance, const VehicleType&, int stop) {
        if (instance.timings.empty()) return {};
        return {.start = instance.timings[stop].window, .elapsed = instance.timings[stop].service};
    }

    // A depot is open where its window and the shift overlap. If they do not, the gap between them is time warp.
    static TimeWindows at_depot(const Instance& instance, const VehicleType& type, int node) {
        const Window depot = node == kNowhere ? Window() : visit(instance, type, node).start;
        const double earliest = std::max(depot.earliest, type.shift.earliest);
        const double latest = std::min(depot.latest, type.shift.latest);
        const double gap = std::max(0.0, earliest - latest);
        return {.start = {earliest, latest + gap}, .elapsed = -gap, .time_warp = gap};
    }

    [[gnu::always_inline]] static TimeWindows join(const Instance& instance, const VehicleType& type,
                                                   const TimeWindows& first, const Leg& leg,
                                                   const TimeWindows& second) {
        // The time from the start of the first segment to the arrival at the second.
        const double offset = first.elapsed + instance.travel_time(type, leg);

        // The starts of the first segment that arrive within the best starts of the second.
        const double earliest = second.start.earliest - offset;
        const double latest = second.start.latest - offset;

        // If even the latest start is too early, the vehicle waits. If even the earliest is too late, it warps.
        const double added_wait = fast_max(earliest - first.start.latest, 0);
        const double added_warp = fast_max(first.start.earliest - latest, 0);

        const Window start{.earliest = fast_min(fast_max(earliest, first.start.earliest), first.start.latest),
                           .latest = fast_max(fast_min(latest, first.start.latest), first.start.earliest)};
        return {.start = start,
                .elapsed = offset + second.elapsed + (added_wait - added_warp),
                .time_warp = first.time_warp + second.time_warp + added_warp};
    }

    [[nodiscard]] double excess(const VehicleType& type) const {
        return time_warp + fast_max(elapsed - type.max_duration, 0);
    }

    template <class Add>
    void resources(const VehicleType& type, const Add& add) const {
        const double earliest_end = start.earliest + elapsed;
        // A prefix must end by the latest start of the suffix.
        add(earliest_end, -start.latest, 0);
        if (type.max_duration == kInfinity) return;
        // The route lasts as long as both parts together, or else from the prefix's latest start to the suffix's
        // earliest end, if the vehicle has to wait between them.
        add(elapsed, elapsed, type.max_duration);
        add(-start.latest, earliest_end, type.max_duration);
    }
};

}  // namespace emvrp
