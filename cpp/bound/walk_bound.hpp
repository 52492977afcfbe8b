// The walk bound: prices from the master, checked by the DP, with cuts and memory added as they are needed.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "bound/effort.hpp"
#include "bound/master.hpp"

namespace emvrp::bound {

inline constexpr int kLargestWalk = 2000;  // stops

class WalkBound {
public:
    // How many levels this many seconds can converge on. 0 if they are too few for a useful bound.
    static int affordable_levels(const DeliveryView& view, double seconds);

    WalkBound(const DeliveryView& view, int levels, Kernel kernel);

    // One round. `plan`, in the view's direction, and its cost only steer it; there need be none.
    void improve(const std::vector<Route>& plan, double plan_cost, Effort& effort);

    [[nodiscard]] double bound() const { return best_bound_; }  // in the view's units
    [[nodiscard]] bool converged() const { return converged_; }
    [[nodiscard]] const WalkModel& model() const { return model_; }

    // The DP, filled at the best prices so far. Null if the run stops first.
    const WalkDp* filled(Prices& prices, double& bound, Effort& effort);

private:
    void start_prices();
    void change_cuts(double& work);
    bool grow_memory();
    void take_as_centre(const Prices& prices, double bound, const WalkDp& dp);

    WalkModel model_;
    Master master_;
    std::array<std::unique_ptr<WalkDp>, 2> dps_;
    Rng rng_{0};
    Prices centre_;
    double centre_bound_ = -kInfinity;
    Prices best_prices_;
    double best_bound_ = -kInfinity;
    double step_ = 0;
    int round_ = 0;
    int last_growth_ = 0;
    int failures_ = 0;
    int remembered_ = 0;
    double bound_at_growth_ = -kInfinity;
    int idle_growths_ = 0;
    bool converged_ = false;
};

}  // namespace emvrp::bound
