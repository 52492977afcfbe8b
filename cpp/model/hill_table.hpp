// What the hills add to the energy of each leg, for one kind of vehicle on one profile's roads.
//
// On a piece of road the vehicle needs its energy on flat ground, plus the energy to lift itself and its load. If that
// sum is negative, the vehicle brakes and recovers only a share of it. So a leg's energy is convex in the load. The
// model takes the chord between no load and the greatest, which is linear and never too low.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "model/distances.hpp"
#include "model/road_graph.hpp"

namespace emvrp {

template <class Number>
struct LinearInLoad {
    Number empty = 0;
    Number per_load = 0;

    [[nodiscard]] double at(double load) const { return empty + per_load * load; }
};

struct HillPhysics {
    // On flat ground, a leg takes (weight + load_factor x load) x distance, as for a VehicleType.
    double weight = 0;
    double load_factor = 0;
    double mass = 0;       // of the empty vehicle, in the unit of the load
    double lift = 0;       // the energy that it takes to raise a unit of load by a unit of height
    double recovered = 0;  // the share of a negative energy that comes back: efficiency x recuperation
    double max_load = 0;
};

// The points along the roads. Arc i drives from the point first[i] to the point last[i], through those in between.
struct RoadShapes {
    std::vector<double> heights;
    std::vector<double> steps;  // the length from each point to the next
    std::vector<int> first;
    std::vector<int> last;
};

class HillTable {
public:
    // How far the charge strays on a leg from a steady fall, which is what a battery must allow for.
    struct Swing {
        LinearInLoad<float> gain;     // the most by which the charge is ever above that at the start
        LinearInLoad<float> rebound;  // the most by which it is ever below that at the end
        LinearInLoad<float> excess;   // by how much its greatest fall, between any two points, passes the leg's energy
    };

    // A table without any energy, for nodes of these heights.
    HillTable(HillPhysics vehicle, std::vector<double> node_heights, bool with_swings);

    // Fills the table from the paths of the graph, whose rows are the nodes. Returns a leg that has a distance and no
    // path, if there is one. The table is unfinished if the run stops.
    std::optional<std::pair<int, int>> measure(const RoadGraph& graph, const RoadShapes& shapes,
                                               const Distances& distances, Control& control);

    // The table of these nodes, renumbered in their order.
    [[nodiscard]] HillTable restricted_to(const std::vector<int>& nodes) const;

    // What is added to the leg's energy on flat ground. `to` may be kNowhere.
    [[nodiscard]] const LinearInLoad<double>& added(int from, int to) const { return added_[index(from, to)]; }
    [[nodiscard]] LinearInLoad<double>& added(int from, int to) { return added_[index(from, to)]; }
    [[nodiscard]] const Swing& swing(int from, int to) const { return swings_[index(from, to)]; }
    [[nodiscard]] bool has_swings() const { return !swings_.empty(); }

    HillPhysics physics;
    std::vector<double> heights;  // of the nodes
    bool is_levelled = false;     // No leg's energy is negative, and none falls with the load. See levelling.hpp.

private:
    // The first column is that of kNowhere, which is -1.
    [[nodiscard]] std::size_t index(int from, int to) const { return from * (heights.size() + 1) + (to + 1); }

    std::vector<LinearInLoad<double>> added_;
    std::vector<Swing> swings_;
};

}  // namespace emvrp
