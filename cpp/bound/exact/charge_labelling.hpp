// The cheapest route through a set of stops, for a type whose charge must be followed along the road.
//
// Once the set is fixed, the load of each leg is known, so a forward label can hold the exact charge. The labels are
// extended best first, as in A*. The completion bounds come from backward labellings of the problem without a battery:
// one for the cost, and one for the energy. They are nearly exact, so few labels are needed.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "bound/exact/subset_labelling.hpp"
#include "model/discharge.hpp"

namespace emvrp::bound {

class ChargeLabelling {
public:
    ChargeLabelling(const Instance& instance, int type);

    // Computes the completion bounds. Returns false if the run stops first, or if their labels grow too many.
    bool run(Control& control) { return by_cost_.run(control) && by_energy_.run(control); }

    // Returns nothing for the same reasons.
    std::optional<BestRoute> best_route(unsigned set, Control& control);

private:
    struct Label {
        PartialRoute route;  // for the other rules
        Discharge discharge;
        double distance_cost = 0;  // the part of the cost that is not the price of energy
        double deliveries = 0;     // still aboard
        double pickups = 0;
        unsigned rest = 0;  // the stops that are still to be served
        int parent = -1;
        int previous_alike = -1;  // the last label before it that has the same rest and the same stop
    };

    [[nodiscard]] double cost_of(const Label& label) const;
    [[nodiscard]] bool is_dominated(const Label& label) const;
    [[nodiscard]] Stops stops_of(int label) const;
    std::optional<double> extend(int parent, int stop);

    const Instance& instance_;
    const VehicleType& type_;
    double max_energy_;  // with a margin, since route_cost() adds up the loads in another order
    Instance without_battery_;
    Instance priced_by_energy_;
    SubsetLabelling by_cost_;
    SubsetLabelling by_energy_;
    std::unique_ptr<PartialRoutes> forward_;
    std::vector<Label> labels_;
    std::vector<int> last_alike_;  // for each rest and stop
};

}  // namespace emvrp::bound
