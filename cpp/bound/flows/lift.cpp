#include "bound/flows/lift.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "bound/tuning.hpp"
#include "support/lanes.hpp"

namespace emvrp::bound {
namespace {

constexpr int kBatch = 32;  // levels whose arcs are priced together

// It goes up the levels, as a DP from the end of the tour.
class Lifter {
public:
    Lifter(FlowModel& model, const std::vector<double>& earned)
        : model_(model),
          earned_(earned),
          size_(model.view->size),
          top_(model.levels.top),
          onward_(model.network.rows(), model.levels.width + kLanes),
          arcs_(size_ * (size_ + 1), kBatch),
          here_(model.network.rows()),
          owed_below_(here_) {
        model.write_fees(fees_);
    }

    // Without `lifting` it only works out the onward costs. A stop that drops less than a level needs those of its own.
    void pass(bool lifting, Control& control) {
        const std::vector<double>& drops = model_.levels.drops;
        const bool twice = lifting && std::ranges::min(std::span(drops).subspan(1)) < 1;
        for (int level = 0; level <= top_ && !control.stopped(); ++level) {
            if (level % kBatch == 0) price_arcs(level);
            for (const bool light : {false, true}) {
                if (light && !twice) break;
                for (int stop = 1; lifting && stop < size_; ++stop) {
                    if ((drops[stop] < 1) == light) lift(stop, level);
                }
                price_level(level);
            }
        }
    }

    // What the cheapest start has to spare adds to its price.
    void lift_start() {
        const Levels& levels = model_.levels;
        double least = kInfinity;
        std::vector<double> owed(top_ + 2, 0);
        for (int stop = 1; stop < size_; ++stop) {
            if (model_.network[stop].arcs[Junction::kStart].length == kInfinity) continue;
            price_arc(model_, fees_, stop, Junction::kStart, 0, top_ + 1, owed.data());
            for (int level = 0; level <= top_; ++level) owed[level] += levels.start_bar(level) - model_.start.value - model_.offsets[level];
            for (int level = 0; level <= top_; ++level)
                least = std::min(least, spare(stop, model_.network[stop].row, level, {owed[std::max(0, level - 1)], owed[level], owed[level + 1]}));
        }
        if (least < kHighest) model_.start.value += least;
    }

private:
    static constexpr double kHighest = 1e3;  // that a potential is lifted by

    void price_arcs(int first) {
        for (int stop = 1; stop < size_; ++stop) {
            for (int arc = 0; arc < count(model_.network[stop].arcs); ++arc)
                price_arc(model_, fees_, stop, arc, first, std::min(kBatch, top_ + 1 - first), arcs_[stop * (size_ + 1) + arc]);
        }
    }

    void price_level(int level) {
        for (int row = 0; row < count(here_); ++row) here_[row] = model_.potentials[row][level];
        for (int stop = 1; stop < size_; ++stop) {
            const Junction& junction = model_.network[stop];
            ways_.resize(junction.ways.size());
            for (int way = 0; way < count(ways_); ++way)
                ways_[way] = arcs_[stop * (size_ + 1) + junction.ways[way].arc][level % kBatch] + here_[junction.ways[way].row];
            double open = kBarred;
            for (int way = junction.linked_ways; way < count(ways_); ++way) open = std::min(open, ways_[way]);
            for (int state = 0; state < junction.states(); ++state) {
                double least = open;
                for (const int way : junction.ways_from(state)) least = std::min(least, ways_[way]);
                onward_[junction.row + state][level] = static_cast<float>(least + model_.offsets[level]);
            }
        }
    }

    // The least, beyond the stop's earnings, of the choices in which arriving at this level has a part.
    // `owed` is for the level below, this one, and the one above.
    [[nodiscard]] double spare(int stop, int row, int level, const std::array<double, 3>& owed) const {
        const Levels& levels = model_.levels;
        const double drop = levels.drops[stop];
        const double whole = std::floor(drop);
        const double part = drop - whole;
        double least = levels.holds(level - drop) ? owed[1] + between(onward_[row], level - drop) : kInfinity;
        for (int from = 0; part > 0 && from < 2; ++from) {
            const double leaving = level + from - 1 - whole;
            if (!levels.holds(leaving) || !levels.holds(leaving + drop)) continue;
            least = std::min(least, (1 - part) * owed[from] + part * owed[from + 1] + onward_[row][static_cast<int>(leaving)]);
        }
        return least - earned_[stop];
    }

    void lift(int stop, int level) {
        const Junction& junction = model_.network[stop];
        for (int row = junction.row; row < junction.row + junction.states(); ++row) {
            float* potentials = model_.potentials[row];
            const auto owed = [&](int at) { return at > top_ ? 0 : -potentials[at] - model_.offsets[at]; };
            const double below = std::exchange(owed_below_[row], owed(level));
            potentials[level] += static_cast<float>(std::min(kHighest, spare(stop, row, level, {below, owed(level), owed(level + 1)})));
        }
    }

    FlowModel& model_;
    const std::vector<double>& earned_;
    int size_;
    int top_;
    Rows<double> fees_;
    Rows<float> onward_;
    Rows<double> arcs_;
    std::vector<double> here_;
    std::vector<double> owed_below_;  // before it was lifted
    std::vector<double> ways_;
};

}  // namespace

FlowModel lifted(const FlowModel& model, const std::vector<double>& earned, int levels, Effort& effort) {
    const int size = model.view->size;
    Network network = model.network;
    for (int stop = 1; stop < size; ++stop) {
        for (int other = 1; other < size; ++other) network.add_arc(stop, other);
    }
    FlowModel fine = carried_over(model, Levels(*model.view, levels), std::move(network));
    Lifter lifter(fine, earned);
    // A pickup leads up the levels, to costs that only an earlier pass can have worked out.
    const int passes = fine.levels.last > 0 ? tuning::kLiftsWithPickups : 1;
    for (int pass = 0; pass < passes; ++pass) lifter.pass(passes == 1 || pass > 0, effort.control());
    lifter.lift_start();
    effort.spend(passes * lifting_seconds(model) * fine.levels.top);
    return fine;
}

double lifting_seconds(const FlowModel& model) {
    double steps = 0;
    for (int stop = 1; stop < model.view->size; ++stop) {
        const Junction& junction = model.network[stop];
        steps += count(junction.choices) + 10 * junction.states() + model.view->size * (2 + 0.4 * count(model.cuts_at[stop]));
    }
    return steps * tuning::seconds::kLiftStep;
}

}  // namespace emvrp::bound
