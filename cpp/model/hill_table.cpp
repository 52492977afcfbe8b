#include "model/hill_table.hpp"

#include <algorithm>

namespace emvrp {
namespace {

// The energy of a stretch of road for one load. These are the four sums of the maximum subarray problem, with which two
// stretches join in O(1). They give the battery's cost profile of Eisner, Funke and Storandt (2011).
struct Consumption {
    double total = 0;
    double max_prefix = 0;
    double max_suffix = 0;
    double max_interval = 0;

    static Consumption of_piece(double energy) {
        const double drawn = std::max(energy, 0.0);
        return {.total = energy, .max_prefix = drawn, .max_suffix = drawn, .max_interval = drawn};
    }
    [[nodiscard]] Consumption followed_by(const Consumption& next) const {
        return {.total = total + next.total,
                .max_prefix = std::max(max_prefix, total + next.max_prefix),
                .max_suffix = std::max(next.max_suffix, max_suffix + next.total),
                .max_interval = std::max({max_interval, next.max_interval, max_suffix + next.max_prefix})};
    }
};

struct Stretch {
    double length = 0;
    Consumption empty;
    Consumption full;

    [[nodiscard]] Stretch followed_by(const Stretch& next) const {
        return {length + next.length, empty.followed_by(next.empty), full.followed_by(next.full)};
    }
};

Stretch drive_arc(const HillPhysics& physics, const RoadShapes& shapes, int arc) {
    const int last = shapes.last[arc];
    const int direction = last < shapes.first[arc] ? -1 : 1;
    Stretch stretch;
    for (int point = shapes.first[arc]; point != last; point += direction) {
        const double length = shapes.steps[std::min(point, point + direction)];
        const double rise = shapes.heights[point + direction] - shapes.heights[point];
        const auto piece = [&](double load) {
            const double on_the_flat = (physics.weight + physics.load_factor * load) * length;
            const double energy = on_the_flat + physics.lift * (physics.mass + load) * rise;
            return Consumption::of_piece(energy < 0 ? physics.recovered * energy : energy);
        };
        stretch = stretch.followed_by({.length = length, .empty = piece(0), .full = piece(physics.max_load)});
    }
    return stretch;
}

template <class Number>
LinearInLoad<Number> chord(double empty, double full, double max_load) {
    return {.empty = static_cast<Number>(empty), .per_load = static_cast<Number>((full - empty) / max_load)};
}

// A leg may be stated to be longer than its path. The rest is then taken to be flat.
LinearInLoad<double> added_by(const Stretch& path, double distance, const HillPhysics& physics) {
    const LinearInLoad<double> energy = chord<double>(path.empty.total, path.full.total, physics.max_load);
    const double length = std::min(path.length, distance);
    return {.empty = energy.empty - physics.weight * length,
            .per_load = energy.per_load - physics.load_factor * length};
}

HillTable::Swing swing_of(const Stretch& path, double max_load) {
    const auto above_total = [&](double Consumption::* sum) {
        return chord<float>(path.empty.*sum - path.empty.total, path.full.*sum - path.full.total, max_load);
    };
    return {.gain = above_total(&Consumption::max_suffix),
            .rebound = above_total(&Consumption::max_prefix),
            .excess = above_total(&Consumption::max_interval)};
}

}  // namespace

HillTable::HillTable(HillPhysics vehicle, std::vector<double> node_heights, bool with_swings)
    : physics(vehicle),
      heights(std::move(node_heights)),
      added_(heights.size() * (heights.size() + 1)),
      swings_(with_swings ? added_.size() : 0) {}

std::optional<std::pair<int, int>> HillTable::measure(const RoadGraph& graph, const RoadShapes& shapes,
                                                      const Distances& distances, Control& control) {
    std::vector<Stretch> arcs(shapes.first.size());
    for (int arc = 0; arc < count(arcs); ++arc) {
        if (arc % kSteps == 0 && control.stopped()) return std::nullopt;
        arcs[arc] = drive_arc(physics, shapes, arc);
    }

    std::vector<std::optional<int>> without_path(heights.size());  // for each node, a leg from it
    graph.for_each_tree(control, [&](int from, const RoadGraph::Tree& tree) {
        std::vector<Stretch> paths(1);
        paths.reserve(tree.entries.size());
        for (int entry = 1; entry < count(tree.entries); ++entry)
            paths.push_back(paths[tree.entries[entry].parent].followed_by(arcs[tree.entries[entry].arc]));
        for (int to = 0; to < count(heights); ++to) {
            const double distance = distances(from, to);
            if (from == to || distance == kInfinity) continue;
            if (tree.entry_of_row[to] == RoadGraph::Tree::kNoPath) {
                without_path[from] = to;
                continue;
            }
            const Stretch& path = paths[tree.entry_of_row[to]];
            added(from, to) = added_by(path, distance, physics);
            if (has_swings()) swings_[index(from, to)] = swing_of(path, physics.max_load);
        }
    });
    for (int from = 0; from < count(heights); ++from) {
        if (const std::optional<int> to = without_path[from]) return std::pair(from, *to);
    }
    return std::nullopt;
}

HillTable HillTable::restricted_to(const std::vector<int>& nodes) const {
    HillTable part(physics, std::vector<double>(nodes.size()), has_swings());
    part.is_levelled = is_levelled;
    for (int from = 0; from < count(nodes); ++from) {
        part.heights[from] = heights[nodes[from]];
        for (int to = -1; to < count(nodes); ++to) {
            const std::size_t original = index(nodes[from], to < 0 ? to : nodes[to]);
            part.added(from, to) = added_[original];
            if (has_swings()) part.swings_[part.index(from, to)] = swings_[original];
        }
    }
    return part;
}

}  // namespace emvrp
