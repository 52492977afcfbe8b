#include "ptas/fill.hpp"

#include <algorithm>
#include <utility>

namespace emvrp::ptas {

void bottom_up(const Quadtree& tree, Control& control, const std::function<void(int, int)>& fill) {
    // Small subtrees are one task each. The cells above them go in waves, each needing only earlier ones.
    const int small = count(tree.cells) / (tuning::kSubtreesPerThread * control.threads());
    std::vector<int> first(tree.cells.size());
    std::vector<int> wave_of(tree.cells.size(), 0);
    std::vector<std::vector<std::pair<int, int>>> waves(1);
    for (int index = 0; index < count(tree.cells); ++index) {
        const Cell& cell = tree.cells[index];
        first[index] = cell.is_leaf() ? index : first[cell.left];
        if (cell.is_leaf() || index - first[index] < small) continue;
        for (const int child : {cell.left, cell.right}) {
            if (wave_of[child] == 0) waves[0].emplace_back(first[child], child);
        }
        wave_of[index] = 1 + std::max(wave_of[cell.left], wave_of[cell.right]);
        waves.resize(std::max(count(waves), wave_of[index] + 1));
        waves[wave_of[index]].emplace_back(index, index);
    }
    if (wave_of[tree.root()] == 0) waves[0].emplace_back(0, tree.root());
    for (const auto& wave : waves) {
        control.for_each(count(wave), [&](int task, int worker) {
            for (int cell = wave[task].first; cell <= wave[task].second; ++cell) fill(cell, worker);
        });
    }
}

Trace trace_back(const Quadtree& tree, int root_entry, const std::function<BackPointer(int, int)>& back_pointer,
                 const std::function<void(int, int, Trace&)>& describe) {
    std::vector<int> chosen(tree.cells.size());
    chosen[tree.root()] = root_entry;
    for (int index = tree.root(); index >= 0; --index) {
        const Cell& cell = tree.cells[index];
        if (cell.is_leaf()) continue;
        const BackPointer from = back_pointer(index, chosen[index]);
        chosen[cell.left] = from.left;
        chosen[cell.right] = from.right;
    }
    Trace trace;
    for (int index = 0; index <= tree.root(); ++index) {
        const int before = count(trace.portions) + count(trace.steps);
        describe(index, chosen[index], trace);
        trace.is_leaf.push_back(tree.cells[index].is_leaf());
        trace.sizes.push_back(count(trace.portions) + count(trace.steps) - before);
    }
    return trace;
}

}  // namespace emvrp::ptas
