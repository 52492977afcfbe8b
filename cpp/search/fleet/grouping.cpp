#include "search/fleet/grouping.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "search/fleet/tuning.hpp"

namespace emvrp::search::fleet {

// Halves the routes by which of two random stops they lie nearer to.
void group_routes(const Distances& distances, std::span<Route> routes, int parts, Rng& rng,
                  std::vector<std::vector<Route>>& groups) {
    if (parts == 1 || routes.size() < 2) {
        groups.emplace_back(std::make_move_iterator(routes.begin()), std::make_move_iterator(routes.end()));
        return;
    }
    const auto random_stop = [&] {
        const Route& route = routes[rng.below(count(routes))];
        return route[rng.below(count(route))];
    };
    const int one = random_stop();
    const int other = random_stop();
    std::vector<std::pair<double, Route>> keyed;
    int total = 0;
    for (Route& route : routes) {
        double key = 0;
        for (int sample = 0; sample < tuning::kBearingSamples; ++sample)
            key += distances.lean(route[sample * count(route) / tuning::kBearingSamples], one, other);
        total += count(route);
        keyed.emplace_back(key, std::move(route));
    }
    std::ranges::sort(keyed);
    std::size_t middle = 1;
    for (int at = 0, stops = 0; at < count(keyed); ++at) {
        routes[at] = std::move(keyed[at].second);
        if (at > 0 && (stops + count(routes[at]) / 2.0) * parts < total * std::floor(parts / 2.0)) middle = at + 1;
        stops += count(routes[at]);
    }
    middle = std::min(middle, routes.size() - 1);
    group_routes(distances, routes.first(middle), parts / 2, rng, groups);
    group_routes(distances, routes.subspan(middle), parts - parts / 2, rng, groups);
}

}  // namespace emvrp::search::fleet
