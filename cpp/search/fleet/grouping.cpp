#include "search/fleet/grouping.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "search/fleet/tuning.hpp"

namespace emvrp::search::fleet {

namespace {

// Halves the routes by which of two random stops they lie nearer to.
void group_routes(const Distances& distances, std::span<Trip> routes, int parts, Rng& rng, std::vector<Trips>& groups) {
    if (parts == 1 || routes.size() < 2) {
        groups.emplace_back(std::make_move_iterator(routes.begin()), std::make_move_iterator(routes.end()));
        return;
    }
    const auto random_stop = [&] {
        const Route& route = routes[rng.below(count(routes))].stops;
        return route[rng.below(count(route))];
    };
    const int one = random_stop();
    const int other = random_stop();
    std::vector<std::pair<double, Trip>> keyed;
    int total = 0;
    for (Trip& trip : routes) {
        const Route& route = trip.stops;
        double key = 0;
        for (int sample = 0; sample < tuning::kBearingSamples; ++sample)
            key += distances.lean(route[sample * count(route) / tuning::kBearingSamples], one, other);
        total += count(route);
        keyed.emplace_back(key, std::move(trip));
    }
    std::ranges::stable_sort(keyed, {}, &std::pair<double, Trip>::first);
    std::size_t middle = 1;
    for (int at = 0, stops = 0; at < count(keyed); ++at) {
        routes[at] = std::move(keyed[at].second);
        if (at > 0 && (stops + count(routes[at].stops) / 2.0) * parts < total * std::floor(parts / 2.0))
            middle = at + 1;
        stops += count(routes[at].stops);
    }
    middle = std::min(middle, routes.size() - 1);
    group_routes(distances, routes.first(middle), parts / 2, rng, groups);
    group_routes(distances, routes.subspan(middle), parts - parts / 2, rng, groups);
}

void share_skipped(const Neighbours& neighbours, Route skipped, std::vector<int> group_of, std::vector<Stint>& groups,
                   Rng& rng) {
    rng.shuffle(skipped);
    for (const int stop : skipped) {
        const auto near = neighbours[stop];
        const auto known = std::ranges::find_if(near, [&](int other) { return group_of[other] >= 0; });
        group_of[stop] = known == near.end() ? rng.below(count(groups)) : group_of[*known];
        groups[group_of[stop]].skipped.push_back(stop);
    }
}

}  // namespace

std::vector<Stint> split_into_groups(const Instance& instance, const Neighbours& neighbours, Stint whole, int parts,
                                     Rng& rng) {
    std::vector<int> spares = whole.most_vehicles;
    for (const Trip& trip : whole.routes) --spares[trip.type];
    std::vector<Trips> routes;
    group_routes(instance.distances, whole.routes, parts, rng, routes);
    const Route skipped = std::exchange(whole.skipped, {});
    whole.routes.clear();
    std::vector<Stint> groups(routes.size(), whole);
    std::vector<int> group_of(instance.nodes(), -1);
    const int first = rng.below(count(groups));
    for (int at = 0; at < count(groups); ++at) {
        Stint& group = groups[at];
        group.routes = std::move(routes[at]);
        for (int type = 0; type < count(spares); ++type)
            group.most_vehicles[type] = (spares[type] + (first + at + type) % count(groups)) / count(groups);
        for (const Trip& trip : group.routes) {
            ++group.most_vehicles[trip.type];
            for (const int stop : trip.stops) group_of[stop] = at;
        }
    }
    share_skipped(neighbours, skipped, std::move(group_of), groups, rng);
    return groups;
}

}  // namespace emvrp::search::fleet
