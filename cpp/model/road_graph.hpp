// The paths that the legs drive through a graph of roads, by Dijkstra's algorithm from each row.
//
// A routing engine gives only the sums along its paths, and the energy of a leg in the hills is no sum. So the paths
// are found again here, on the engine's own graph and with its weights.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "support/control.hpp"

namespace emvrp {

class RoadGraph {
public:
    static constexpr int kOffRoad = -1;  // the origin and the destination of a row that the roads do not reach

    // The first three lists have an entry for each arc. The last two have the nodes at which the legs of each row start
    // and end.
    RoadGraph(std::vector<int> tails, const std::vector<int>& heads, const std::vector<int>& weights,
              std::vector<int> origins, std::vector<int> destinations);

    // The paths of least weight from one row. It has only the nodes that are on the way to a destination.
    struct Tree {
        static constexpr int kNoPath = -1;

        // Entry 0 is the origin, and each other entry comes after its parent.
        struct Entry {
            int parent;
            int arc;
        };
        std::vector<Entry> entries;
        std::vector<int> entry_of_row;  // the entry of each row's destination, or kNoPath
    };

    // Calls visit(row, tree) for each row, on several threads. It leaves rows out if the run stops.
    void for_each_tree(Control& control, const std::function<void(int, const Tree&)>& visit) const;

    // The arcs of each of these legs between rows, or nothing for a leg without a path.
    using Path = std::optional<std::vector<int>>;
    [[nodiscard]] std::vector<Path> paths(const std::vector<int>& from, const std::vector<int>& to,
                                          Control& control) const;

    struct Survey {
        std::vector<double> lengths;        // between the rows, row by row, with infinity for no path
        std::vector<std::uint8_t> is_used;  // for each arc, whether some leg drives it
    };
    [[nodiscard]] Survey survey(const std::vector<double>& arc_lengths, Control& control) const;

    [[nodiscard]] int rows() const { return count(origins_); }

private:
    class Search;

    struct OutArc {
        int head;
        int weight;
        int arc;
    };

    std::vector<int> tails_;      // for each arc
    std::vector<int> first_out_;  // for each node, where its arcs begin in out_arcs_
    std::vector<OutArc> out_arcs_;
    std::vector<int> origins_;
    std::vector<int> destinations_;
};

}  // namespace emvrp
