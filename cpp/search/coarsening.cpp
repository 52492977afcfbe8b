#include "search/coarsening.hpp"

#include <algorithm>

namespace emvrp::search {

Coarsening::Coarsening(const Instance& instance, const std::vector<Route>& routes, int run_length) : fine_(instance) {
    std::vector<double> legs{0};
    for (const Route& route : routes) {
        for (int at = 1; at < count(route); ++at) legs.push_back(instance.leg(route[at - 1], route[at]));
    }
    const auto cut = legs.begin() + (count(legs) - 1 - count(legs) / (2 * run_length));
    std::ranges::nth_element(legs, cut);
    for (const Route& route : routes) {
        for (int at = 0; at < count(route); ++at) {
            if (at == 0 || instance.leg(route[at - 1], route[at]) > *cut || 2 * count(runs_.back()) >= 3 * run_length) {
                runs_.emplace_back();
            }
            runs_.back().push_back(route[at]);
        }
    }
}

Instance Coarsening::instance() const {
    Route middles;
    for (const Route& run : runs_) middles.push_back(run[run.size() / 2]);
    Instance coarse = fine_.part(middles, 0);
    for (int index = 0; index < count(runs_); ++index) {
        coarse.deliveries[index + 1] = coarse.pickups[index + 1] = 0;
        for (const int stop : runs_[index]) {
            coarse.deliveries[index + 1] += fine_.deliveries[stop];
            coarse.pickups[index + 1] += fine_.pickups[stop];
        }
    }
    return coarse;
}

std::vector<Route> Coarsening::expand(const std::vector<Route>& coarse_routes) const {
    std::vector<Route> routes;
    for (const Route& coarse : coarse_routes) {
        Route& route = routes.emplace_back();
        for (const int stop : coarse) route.insert(route.end(), runs_[stop - 1].begin(), runs_[stop - 1].end());
    }
    return routes;
}

}  // namespace emvrp::search
