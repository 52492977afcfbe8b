// Long routes change their overall shape only slowly when stops move a few at a time. So runs of close stops
// are first planned as single stops.
#pragma once

#include <vector>

#include "model/instance.hpp"

namespace emvrp::search {

class Coarsening {
public:
    // Cuts the routes at their longest legs, into runs of about `run_length` stops.
    Coarsening(const Instance& instance, const std::vector<Route>& routes, int run_length);

    // Each run is one stop at its middle, with the whole run's loads.
    [[nodiscard]] Instance instance() const;
    [[nodiscard]] std::vector<Route> expand(const std::vector<Route>& coarse_routes) const;

private:
    const Instance& fine_;
    std::vector<Route> runs_;  // run i is coarse stop i + 1
};

}  // namespace emvrp::search
