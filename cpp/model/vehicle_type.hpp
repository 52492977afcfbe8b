// Vehicles that are alike. A fleet of identical vehicles from one depot is the case of one type.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "model/hill_table.hpp"
#include "model/limit.hpp"

namespace emvrp {

inline constexpr int kNowhere = -1;           // where an open route ends, at no distance from its last stop
inline constexpr int kMaxLoadDimensions = 9;  // how many of the weight and the volumes may be able to bind

// All times in the core are quantised by the instance's clock.
struct Window {
    double earliest = -kInfinity;
    double latest = kInfinity;
};

struct VehicleType {
    // The coefficients of a leg's energy, and the same at the type's price. `Energy` has the formulas.
    double weight = 0;
    double load_factor = 1;
    double empty_cost = 0;
    double load_cost = 1;
    double fixed_cost = 0;
    double price = 1;  // of the energy that hills add

    int count = 1;
    int start = 0;  // a node
    int end = 0;    // a node, or kNowhere

    Limit capacity;
    std::vector<Limit> volume;
    Limit max_distance;
    double max_energy = kInfinity;    // from the charge at the start down to the reserve, with its tolerance
    double headroom = 0;              // from the charge at the start up to a full battery
    double max_duration = kInfinity;  // with its tolerance
    Window shift;
    std::vector<std::uint8_t> barred;  // For each node, 1 if the type may not serve it. Empty if it may serve all.

    // Types that are alike in one of these share it.
    std::shared_ptr<const Distances> distances;  // null if they are the instance's
    std::shared_ptr<const Distances> durations;  // null if the travel times follow from the distances
    std::shared_ptr<const HillTable> hills;      // null on flat ground
    double pace = 1;                             // A leg takes this times its duration, or else its distance.

    // The instance fills these in.
    int index = 0;
    int load_dimensions = 0;
    std::array<Limit, kMaxLoadDimensions> load_limits;  // for each of the instance's load dimensions

    // The part of empty_cost that is not the price of energy, so that hills do not change it.
    [[nodiscard]] double distance_cost() const { return empty_cost - price * weight; }

    [[nodiscard]] bool closed() const { return end != kNowhere; }
    [[nodiscard]] bool tracks_charge() const { return max_energy < kInfinity && hills && hills->has_swings(); }
    [[nodiscard]] bool shares_depots(const VehicleType& other) const {
        return start == other.start && end == other.end;
    }
};

}  // namespace emvrp
