#include "bound/quick/depot_paths.hpp"

#include <algorithm>
#include <utility>

#include "bound/tuning.hpp"
#include "model/neighbours.hpp"

namespace emvrp::bound {
namespace {

// Dijkstra's. If it is stopped, no stop that is still open is nearer than the last one settled.
std::vector<double> shortest_paths(const Instance& instance, bool outward, Control& control) {
    std::vector<double> lengths(instance.size(), kInfinity);
    std::vector<int> open = sequence(1, instance.size());
    lengths[0] = 0;
    for (int settled = 0; !open.empty();) {
        if (open.size() % kSlowSteps == 0 && control.stopped()) {
            for (const int stop : open) lengths[stop] = lengths[settled];
            break;
        }
        int* nearest = open.data();
        for (int& stop : open) {
            const double leg = outward ? instance.distances(settled, stop) : instance.distances(stop, settled);
            lengths[stop] = std::min(lengths[stop], lengths[settled] + leg);
            if (lengths[stop] < lengths[*nearest]) nearest = &stop;
        }
        settled = std::exchange(*nearest, open.back());
        open.pop_back();
    }
    for (double& length : lengths) length *= 1 - rounding_error(instance.size(), 1);
    return lengths;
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

DepotPaths depot_paths(const Instance& instance, double seconds, Control& control) {
    const Distances& distances = instance.distances;
    const int size = instance.size();
    const bool rounds_down = distances.metric() == Metric::euc_2d || distances.metric() == Metric::floor_2d;
    DepotPaths paths{std::vector<double>(size, 0), {}};
    if (!distances.has_positions() ||
        (rounds_down && tuning::kPathSeconds * size * size < std::max(seconds, tuning::kFreePathSeconds))) {
        paths.out = shortest_paths(instance, true, control);
    } else if (rounds_down) {
        const double ratio = (1 - rounding_error(size, 1)) * rounding_ratio(distances, control);
        for (int stop = 1; stop < size; ++stop)
            paths.out[stop] = ratio * straight_line(distances.points()[0], distances.points()[stop]);
    } else {
        // The triangle inequality holds, but for the last digits and TSPLIB's whole kilometres.
        constexpr double root_error = 1e-14;
        constexpr double arc_error = 1e-7;
        const bool exact = distances.metric() == Metric::euclidean;
        const double kept = 1 - (exact ? root_error : arc_error);
        const double slack = exact || distances.metric() == Metric::haversine ? size * distances.doubt() : 1;
        for (int stop = 1; stop < size; ++stop) paths.out[stop] = std::max(0.0, distances(0, stop) * kept - slack);
    }
    if (!instance.fleet.closed) {
        paths.home.assign(size, 0);
    } else {
        paths.home = distances.symmetric() ? paths.out : shortest_paths(instance, false, control);
    }
    return paths;
}

}  // namespace emvrp::bound
