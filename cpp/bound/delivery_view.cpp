#include "bound/delivery_view.hpp"

#include <algorithm>
#include <numeric>

#include "bound/tuning.hpp"

namespace emvrp::bound {

DeliveryView::DeliveryView(const Instance& problem, const DepotPaths& paths)
    : instance(problem),
      size(problem.size()),
      single(!problem.has(Feature::several_vehicles)),
      backward(std::accumulate(problem.pickups.begin(), problem.pickups.end(), 0.0) >
               std::accumulate(problem.deliveries.begin(), problem.deliveries.end(), 0.0)),
      empty_mass(problem.sole_type().weight),
      demands(backward ? problem.pickups : problem.deliveries),
      extra(backward ? problem.deliveries : problem.pickups),
      out(backward ? paths.home : paths.out) {
    // What a lone vehicle both drops and collects at a stop is aboard all the way.
    for (int stop = 1; single && stop < size; ++stop) {
        const double both = std::min(demands[stop], extra[stop]);
        empty_mass += both;
        demands[stop] -= both;
        extra[stop] -= both;
    }
    legs.reserve(static_cast<std::size_t>(size) * size);
    double typical = 0;
    for (int from = 0; from < size; ++from) {
        double shortest = problem.distances.longest();
        for (int to = 0; to < size; ++to) {
            legs.push_back(from == to ? kInfinity : backward ? problem.length(to, from) : problem.length(from, to));
            if (legs.back() > 0) shortest = std::min(shortest, legs.back());
        }
        typical += tuning::kTypicalLeg * shortest / size;
    }
    constexpr double widest_range = 1e30;  // so that no leg overflows
    const double length_unit = typical > 0 ? std::max(typical, problem.distances.longest() / widest_range) : 1;
    capacity = problem.sole_type().capacity.loose(size);
    const double mass = empty_mass + std::min(capacity, std::accumulate(demands.begin(), demands.end(), 0.0)) / 2;
    mass_unit = mass > 0 ? mass : 1;
    unit = mass_unit * length_unit;
    empty_mass /= mass_unit;
    capacity /= mass_unit;
    for (double& length : legs) length /= length_unit;
    for (int stop = 1; stop < size; ++stop) {
        demands[stop] /= mass_unit;
        out[stop] /= length_unit;
        if (extra[stop] > 0)
            extra[stop] = extra[stop] / mass_unit * ((backward ? paths.out : paths.home)[stop] / length_unit);
    }
}

Route DeliveryView::oriented(Route route) const {
    if (backward) std::ranges::reverse(route);
    return route;
}

}  // namespace emvrp::bound
