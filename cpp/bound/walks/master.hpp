// Proposes prices from the walks seen so far. Nothing here needs to be exact: only the DP's answer is a
// bound.
#pragma once

#include <cstdint>
#include <unordered_set>
#include <utility>
#include <vector>

#include "bound/walks/walk_dp.hpp"

namespace emvrp::bound {

// The linear programme that mixes walks, solved by coordinate descent on its augmented Lagrangian. That keeps
// the prices near a centre, as a bundle method does, and starts warm for nothing.
class Master {
public:
    struct Column {
        Route walk;
        std::uint64_t hash = 0;
        double cost = 0;
        std::vector<std::pair<int, float>> rows;
        double weight = 0;  // its share of the mixture
        double reduced_cost = 0;
        double norm = 0;
    };

    explicit Master(const WalkModel& model) : model_(model) {}

    void add(std::vector<Route> walks);

    void clear() {
        columns_.clear();
        known_.clear();
    }

    // After the cuts or the memory have changed.
    void rebuild();

    // Prices that do best against these walks within reach `step` of the centre, whose bound is
    // `centre_bound`.
    Prices propose(const Prices& centre, double centre_bound, double step, int sweeps);

    // The bound that the last proposal would prove if there were no other walks.
    [[nodiscard]] double promise() const { return promise_; }
    [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
    double take_work() { return std::exchange(work_, 0); }

private:
    void describe(Column& column);
    void prune();

    const WalkModel& model_;
    std::vector<Column> columns_;
    std::unordered_set<std::uint64_t> known_;
    std::vector<std::uint64_t> cuts_at_;  // for each stop, a bit for each cut that holds it
    int words_ = 0;
    std::vector<float> tally_;
    double promise_ = 0;
    double work_ = 0;
};

}  // namespace emvrp::bound
