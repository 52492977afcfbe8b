#include "search/fleet/decomposition.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <span>
#include <utility>

#include "support/sorting.hpp"

namespace emvrp::search::fleet {
namespace {

// The cosine of the angle between two stops at the first depot. The law of cosines gives it without coordinates.
double cosine_at_depot(const Distances& distances, int u, int v) {
    const double a = distances.shorter_direction(0, u);
    const double b = distances.shorter_direction(0, v);
    const double c = distances.shorter_direction(u, v);
    const double cosine = (a / b + b / a - c / a * (c / b)) / 2;  // No length is squared, so none overflows.
    return std::isfinite(cosine) ? cosine : 0;
}

// Bisects the routes recursively, by which of two random stops they are nearer to, and appends `parts` groups with
// about equally many stops. Nearness is often by direction from the depot, since a route passes the routes that lie in
// its direction and could serve their stops on the way.
void bisect_routes(const Distances& distances, std::span<Route> routes, int parts, Rng& rng,
                   std::vector<Routes>& groups) {
    if (parts == 1 || routes.size() < 2) {
        groups.emplace_back(std::make_move_iterator(routes.begin()), std::make_move_iterator(routes.end()));
        return;
    }
    const auto random_stop = [&] {
        const Stops& stops = routes[rng.below(count(routes))].stops;
        return stops[rng.below(count(stops))];
    };
    const int u = random_stop();
    const int v = random_stop();
    const bool by_direction = rng.chance(tuning::kSplitByDirectionRate);
    std::vector<std::pair<double, Route>> keyed;
    int total_stops = 0;
    for (Route& route : routes) {
        double key = 0;
        for (int sample = 0; sample < tuning::kSampledStops; ++sample) {
            const int stop = route.stops[sample * count(route.stops) / tuning::kSampledStops];
            key += by_direction ? cosine_at_depot(distances, stop, v) - cosine_at_depot(distances, stop, u)
                                : distances.bisector_offset(stop, u, v);
        }
        total_stops += count(route.stops);
        keyed.emplace_back(key, std::move(route));
    }
    stable_sort_by(keyed, &std::pair<double, Route>::first);

    // A route is in the first half if its middle stop falls within that half's share. Neither half is empty.
    const int first_parts = parts / 2;
    int first_routes = 1;
    int stops_before = 0;
    for (int i = 0; i < count(routes); ++i) {
        routes[i] = std::move(keyed[i].second);
        const double middle_stop = stops_before + count(routes[i].stops) / 2.0;
        if (middle_stop * parts < static_cast<double>(total_stops) * first_parts) first_routes = i + 1;
        stops_before += count(routes[i].stops);
    }
    first_routes = std::min(first_routes, count(routes) - 1);
    bisect_routes(distances, routes.first(first_routes), first_parts, rng, groups);
    bisect_routes(distances, routes.subspan(first_routes), parts - first_parts, rng, groups);
}

// Gives each skipped stop to the subproblem of its nearest neighbour that has one.
void share_skipped(const Instance& instance, const Neighbours& neighbours, Stops skipped,
                   std::vector<AnnealingTask>& parts, Rng& rng) {
    if (skipped.empty()) return;
    std::vector<int> part_of(instance.nodes(), -1);
    for (int part = 0; part < count(parts); ++part) {
        for (const Route& route : parts[part].routes) {
            for (const int stop : route.stops) part_of[stop] = part;
        }
    }
    rng.shuffle(skipped);
    for (const int stop : skipped) {
        const auto nearest = neighbours[stop];
        const auto assigned = std::ranges::find_if(nearest, [&](int other) { return part_of[other] >= 0; });
        part_of[stop] = assigned == nearest.end() ? rng.below(count(parts)) : part_of[*assigned];
        parts[part_of[stop]].skipped.push_back(stop);
    }
}

std::vector<AnnealingTask> split_task(const Instance& instance, const Neighbours& neighbours, AnnealingTask whole,
                                      int subproblems, Rng& rng) {
    std::vector<int> spares = whole.available;
    for (const Route& route : whole.routes) --spares[route.type];
    std::vector<Routes> groups;
    bisect_routes(instance.distances, whole.routes, subproblems, rng, groups);
    const int size = count(groups);

    // What remains of the whole task is common to all its parts.
    Stops skipped = std::exchange(whole.skipped, {});
    whole.routes.clear();
    whole.best = {};
    whole.steps /= size;
    std::vector<AnnealingTask> parts(size, whole);
    const int offset = rng.below(size);
    for (int i = 0; i < size; ++i) {
        AnnealingTask& part = parts[i];
        part.routes = std::move(groups[i]);
        // The spare vehicles are shared evenly, and the offset decides which parts get the remainder.
        for (int type = 0; type < count(spares); ++type)
            part.available[type] = (spares[type] + (offset + i + type) % size) / size;
        for (const Route& route : part.routes) ++part.available[route.type];
    }
    share_skipped(instance, neighbours, std::move(skipped), parts, rng);
    return parts;
}

AnnealingTask merge_tasks(std::span<AnnealingTask> parts, Rng& rng) {
    AnnealingTask whole;
    whole.cost = whole.best.cost = 0;
    whole.penalties = parts[rng.below(count(parts))].penalties;
    whole.available.resize(parts[0].available.size());
    for (AnnealingTask& part : parts) {
        std::ranges::move(part.routes, std::back_inserter(whole.routes));
        std::ranges::move(part.skipped, std::back_inserter(whole.skipped));
        std::ranges::move(part.best.routes, std::back_inserter(whole.best.routes));
        whole.cost += part.cost;
        whole.best.cost += part.best.cost;
        for (int type = 0; type < count(whole.available); ++type) whole.available[type] += part.available[type];
    }
    return whole;
}

}  // namespace

int subproblem_count(int stops, int routes, double steps) {
    using namespace tuning;
    if (stops < kMinStopsToDecompose || routes < kMinRoutesPerSubproblemPair) return 1;
    const int for_size = std::max(stops / kSubproblemStops, routes / kSubproblemRoutes);
    const int affordable = static_cast<int>(std::min<double>(steps / kStepsPerSubproblem, kEnoughTasks));
    const int for_threads = std::min(affordable, routes / kSmallSubproblemRoutes);
    return 2 * std::clamp(std::max(for_size, for_threads) / 2, 1, routes / kMinRoutesPerSubproblemPair);
}

void anneal_decomposed(const Instance& instance, const Neighbours& neighbours, std::vector<AnnealingTask>& tasks,
                       int subproblems, AnnealerPool& pool, Rng& rng) {
    std::vector<AnnealingTask> parts;
    std::vector<int> first_part{0};  // of each task, and then the end
    for (AnnealingTask& task : tasks) {
        std::ranges::move(split_task(instance, neighbours, std::move(task), subproblems, rng),
                          std::back_inserter(parts));
        first_part.push_back(count(parts));
    }
    pool.run(parts, rng);
    for (int i = 0; i < count(tasks); ++i)
        tasks[i] = merge_tasks({parts.begin() + first_part[i], parts.begin() + first_part[i + 1]}, rng);
}

}  // namespace emvrp::search::fleet
