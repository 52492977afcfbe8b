// The cheapest ng-walks over states (stop, residual demand), at given prices. docs/bound.md has the argument.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bound/walks/levels.hpp"
#include "bound/walks/min_plus.hpp"
#include "bound/walks/ng_memory.hpp"
#include "support/rng.hpp"

namespace emvrp::bound {

// Every plan enters these stops at least `entries` times with at least `level` units still to serve.
struct Cut {
    std::vector<int> stops;
    int entries = 1;
    int level = 0;
    int idle = 0;  // rounds since it last had a price
};

struct WalkModel {
    const DeliveryView& view;
    Levels levels;
    NgMemory memory;
    std::vector<Cut> cuts;  // by level
    Kernel kernel;
};

// What a walk is paid: for each visit to a stop, then for each entry into a cut. Entry 0 is what it pays for
// its vehicle. All but the stops' are at least 0.
using Prices = std::vector<double>;

class WalkDp {
public:
    struct Label {
        double value = 0;  // the cost less the prices, from arriving at the stop until the end
        Memory memory = 0;
    };

    explicit WalkDp(const WalkModel& model);

    // The bound that these prices prove, in the view's units. Minus infinity if the run stops first.
    double solve(const Prices& prices, Control& control);

    // Walks at or near the cheapest, drawn with this much noise.
    std::vector<Route> draw(int wanted, double noise, Rng& rng);

    [[nodiscard]] double work() const { return work_; }  // seconds, since solve() began

    // After solve(), and before draw(), for closing the gap.
    [[nodiscard]] std::span<const Label> labels(int stop, int level) const;
    [[nodiscard]] double paid(int from, int to) const { return entering_[to] - inside_[at(from, to)]; }
    [[nodiscard]] double least_per_unit() const { return least_per_unit_; }
    [[nodiscard]] double doubt() const { return doubt_; }

private:
    [[nodiscard]] std::size_t at(int row, int column) const { return static_cast<std::size_t>(row) * stride_ + column; }
    void pay_cut(int cut, double sign);
    void extend(int level);
    void add_label(Label label);
    [[nodiscard]] double whole_walk(int first, int level) const;
    int choose_next(int stop, int level, Memory& memory, double noise, Rng& rng);

    const WalkModel& model_;
    int size_;
    int stride_;
    Prices prices_;
    std::vector<float> legs_into_;  // [to][from], rounded down
    std::vector<float> fees_;       // inside_, or infinity where the leg is linked or forbidden
    std::vector<float> barred_;
    std::vector<double> entering_;  // the price of all cuts that hold a stop...
    std::vector<double> inside_;    // ...less that of those which also hold the stop before it
    std::vector<Label> labels_;
    std::vector<std::uint32_t> first_label_;  // [level on leaving][stop]
    std::vector<double> cheapest_;            // [level on arriving][stop]
    std::vector<std::span<const Label>> arriving_;
    std::vector<float> base_;
    std::vector<float> far_;
    std::vector<double> offers_;
    std::vector<Label> front_;
    std::vector<Label> fresh_;
    double least_per_unit_ = 0;
    double doubt_ = 0;
    double work_ = 0;
};

}  // namespace emvrp::bound
