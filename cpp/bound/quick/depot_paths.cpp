#include "bound/quick/depot_paths.hpp"

#include <algorithm>
#include <utility>

#include "bound/tuning.hpp"
#include "model/neighbours.hpp"

namespace emvrp::bound {
namespace {

// Dijkstra's. If it is stopped, no stop that is still open is nearer than the last one settled.
void shorten(const Distances& distances, bool outward, std::vector<double>& lengths, Control& control) {
    std::vector<int> open = sequence(1, count(lengths));
    for (int settled = 0; !open.empty();) {
        if (open.size() % kSlowSteps == 0 && control.stopped()) {
            for (const int stop : open) lengths[stop] = lengths[settled];
            break;
        }
        int* nearest = open.data();
        for (int& stop : open) {
            const double leg = outward ? distances(settled, stop) : distances(stop, settled);
            if (settled != 0) lengths[stop] = std::min(lengths[stop], lengths[settled] + leg);
            if (lengths[stop] < lengths[*nearest]) nearest = &stop;
        }
        settled = std::exchange(*nearest, open.back());
        open.pop_back();
    }
    for (double& length : lengths) length *= 1 - rounding_error(count(lengths), 1);
}

// Rounding down lets many short legs beat one long one, but by no more than it takes off the shortest legs.
double rounding_ratio(const Distances& distances, Control& control) {
    std::vector<Point> points = distances.points();
    if (control.stopped()) return 0;
    const auto key = [](Point point) { return std::pair(point.x, point.y); };
    std::ranges::sort(points, {}, key);
    drop_repeats(points, key);
    const Distances distinct(points, distances.metric());
    const Neighbours nearest(distinct, 1, control);
    if (!nearest.complete() || distinct.size() < 2) return 0;
    double shortest = kInfinity;
    for (int point = 0; point < distinct.size(); ++point)
        shortest = std::min(shortest, distinct(point, nearest[point][0]));
    return shortest / (shortest + (distances.metric() == Metric::euc_2d ? 0.5 : 1));
}

}  // namespace

std::vector<double> shortest_ways(const Distances& distances, int stops, const std::vector<int>& depots, bool outward,
                                  double seconds, Control& control) {
    const int size = stops + 1;
    const bool rounds_down = distances.metric() == Metric::euc_2d || distances.metric() == Metric::floor_2d;
    const bool searched =
        !distances.has_positions() ||
        (rounds_down && tuning::kPathSeconds * size * size < std::max(seconds, tuning::kFreePathSeconds));
    std::vector<double> lengths(size, kInfinity);
    lengths[0] = 0;
    for (const int depot : depots) {
        for (int stop = 1; stop < size; ++stop) {
            const double direct = rounds_down && !searched
                                      ? straight_line(distances.points()[depot], distances.points()[stop])
                                  : outward ? distances(depot, stop)
                                            : distances(stop, depot);
            lengths[stop] = std::min(lengths[stop], direct);
        }
    }
    if (searched) {
        shorten(distances, outward, lengths, control);
    } else if (rounds_down) {
        const double ratio = (1 - rounding_error(size, 1)) * rounding_ratio(distances, control);
        for (double& length : lengths) length *= ratio;
    } else {
        // The triangle inequality holds, but for the last digits and TSPLIB's whole kilometres.
        constexpr double root_error = 1e-14;
        constexpr double arc_error = 1e-7;
        const bool exact = distances.metric() == Metric::euclidean;
        const double kept = 1 - (exact ? root_error : arc_error);
        const double slack = exact || distances.metric() == Metric::haversine ? size * distances.doubt() : 1;
        for (double& length : lengths) length = std::max(0.0, length * kept - slack);
    }
    return lengths;
}

DepotPaths depot_paths(const Instance& instance, double seconds, Control& control) {
    std::vector<int> starts;
    std::vector<int> ends;
    for (const VehicleType& type : instance.types) {
        if (std::ranges::find(starts, type.start) == starts.end()) starts.push_back(type.start);
        if (std::ranges::find(ends, type.end) == ends.end()) ends.push_back(type.end);
    }
    DepotPaths paths{shortest_ways(instance.distances, instance.stops, starts, true, seconds, control), {}};
    if (instance.has(Feature::open_routes)) {
        paths.home.assign(instance.size(), 0);
    } else if (instance.distances.symmetric() && starts == ends) {
        paths.home = paths.out;
    } else {
        paths.home = shortest_ways(instance.distances, instance.stops, ends, false, seconds, control);
    }
    return paths;
}

}  // namespace emvrp::bound
