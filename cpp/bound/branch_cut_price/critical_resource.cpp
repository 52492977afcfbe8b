#include "bound/branch_cut_price/critical_resource.hpp"

#include <cmath>

#include "bound/branch_cut_price/tuning.hpp"
#include "support/portable_math.hpp"

namespace emvrp::bound::bcp {
namespace {

// The depot alone, and each stop that is feasible next to it.
std::vector<PartialRoute> shortest_partial_routes(PartialRoutes& routes, int size) {
    const PartialRoute depot = routes.reset();
    std::vector<PartialRoute> shortest{depot};
    for (int stop = 1; stop < size; ++stop) {
        if (PartialRoute extended; routes.extend(depot, stop, extended)) {
            routes.keep();
            shortest.push_back(extended);
        }
    }
    return shortest;
}

// As much of the route as is feasible, since it may belong to another type.
PartialRoute longest_feasible_prefix(PartialRoutes& forward, const PartialRoute& start, const Stops& stops) {
    PartialRoute prefix = start;
    for (const int stop : stops) {
        PartialRoute extended;
        if (!forward.extend(prefix, stop, extended)) break;
        forward.keep();
        prefix = extended;
    }
    return prefix;
}

}  // namespace

CriticalResource::CriticalResource(const Instance& instance, int type, const Routes& plan) {
    const auto forward = PartialRoutes::make(instance, type, Direction::forward);
    const auto backward = PartialRoutes::make(instance, type, Direction::backward);
    const std::vector<PartialRoute> shortest_backward = shortest_partial_routes(*backward, instance.size());
    const PartialRoute start = forward->reset();
    std::vector<PartialRoute> prefixes;
    for (const Route& route : plan) prefixes.push_back(longest_feasible_prefix(*forward, start, route.stops));

    double total_weight = 0;
    for (int resource = 0; resource < count(forward->limits()); ++resource) {
        Term term{
            .resource = resource, .forward_origin = forward->resources(start)[resource], .backward_origin = kInfinity};
        for (const PartialRoute& route : shortest_backward) {
            const double amount = backward->resources(route)[resource];
            if (std::isfinite(amount)) term.backward_origin = std::min(term.backward_origin, amount);
        }
        term.range = forward->limits()[resource] - term.forward_origin - term.backward_origin;

        // A resource is left out if it has no finite range, or if rounding could move its share by the tolerance.
        const double magnitude = std::abs(term.forward_origin) + std::abs(term.backward_origin) + term.range;
        const bool is_precise = term.range * kTolerance > rounding_error(instance.size(), magnitude);
        if (!std::isnormal(term.range) || !is_precise) continue;

        double consumed = 1e-3;  // so that no weight is 0
        for (const PartialRoute& prefix : prefixes)
            consumed += term.share(Direction::forward, forward->resources(prefix));
        term.weight = portable_pow(consumed, tuning::kResourceWeightPower);
        total_weight += term.weight;
        terms_.push_back(term);
    }
    for (Term& term : terms_) term.weight /= total_weight;
}

}  // namespace emvrp::bound::bcp
