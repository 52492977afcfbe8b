// Backward labelling over all sets of stops, with dominance, for one type of vehicle.
//
// The sets are taken in ascending order, so that each comes after all of its subsets. A set of stops is a bit mask, in
// which stop s has the bit s - 1. A leg's cost may be negative here, as long as the type has no battery.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "bound/partial_routes.hpp"
#include "support/control.hpp"

namespace emvrp::bound {

inline unsigned bit_of(int stop) { return 1U << static_cast<unsigned>(stop - 1); }

// A set's cheapest feasible route. The cost is infinite if there is none.
struct BestRoute {
    double cost = kInfinity;
    Stops stops;
};

class SubsetLabelling {
public:
    struct Label {
        PartialRoute route;
        int parent = -1;
    };

    SubsetLabelling(const Instance& instance, int type);

    // Returns false if the run stops first, or if the labels grow too many.
    bool run(Control& control);

    // The undominated ways to serve this set of stops and then to end the route.
    [[nodiscard]] std::span<const Label> labels_of(unsigned set) const {
        return {labels_.data() + first_label_[set], labels_.data() + first_label_[set + 1]};
    }

    BestRoute best_route(unsigned set);

private:
    [[nodiscard]] bool dominates(const Label& label, const Label& other) const;
    void add_labels(int stop, unsigned rest);

    const Instance& instance_;
    const VehicleType& type_;
    std::unique_ptr<PartialRoutes> forward_;  // holds only the start depot
    std::unique_ptr<PartialRoutes> backward_;
    PartialRoute start_;
    std::vector<Label> labels_;                      // in the order of their sets
    std::vector<int> first_label_;                   // for each set
    std::vector<Label> pareto_front_;                // scratch space
    std::vector<std::pair<double, int>> completed_;  // scratch space: a cost and a label
};

}  // namespace emvrp::bound
