// Relaxes a problem with hills to one in which no leg has a negative energy, which most methods need.
//
// This is the reweighting by potentials of Johnson (1977), with the potential energy of vehicle and load, as
// Sachenbacher, Leucker, Artmeier and Haselmayr (2011) use it for shortest paths. Let c lie between what a descent
// recovers and what a climb takes, for each unit of mass and height. Taking c x (mass + load) x rise off every leg
// leaves none negative. What is taken off a route does not depend on the order of its stops:
//
//     c x mass x (height of the end - height of the start)
//     + the sum over its stops of c x (delivery x (height - that of the start) + pickup x (that of the end - height)).
//
// An open route is taken to end at the height of the lowest node. Both relaxations leave out the energy that a full
// battery spills after the first leg, and its need for more than a route's total energy.
#pragma once

#include <optional>

#include "model/instance.hpp"
#include "support/control.hpp"

namespace emvrp {

// Every plan of the original is feasible for `instance`, and costs at least its cost there plus the offset.
struct RelaxedInstance {
    Instance instance;
    double offset = 0;
};

// The result still has hills, but no descents. Its costs are exact, apart from what is left out above. Its `distances`
// are lower bounds for the empty vehicle and for the load alike.
//
// Both functions return nothing if the run stops.
std::optional<RelaxedInstance> levelled(const Instance& instance, Control& control);

// The result has neither hills nor profiles, and no limit on distance or energy. Each leg has the greatest length with
// which, on flat ground, no type would cost more for any load than it does in the hills.
std::optional<RelaxedInstance> flattened(const Instance& instance, Control& control);

}  // namespace emvrp
