// The walk bound: prices from the master, checked by the DP, with cuts and memory added as they are needed.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "bound/effort.hpp"
#include "bound/walks/master.hpp"

namespace emvrp::bound {

inline constexpr Support kWalkSupport{.modelled = {Feature::forbidden_legs, Feature::open_routes,
                                                   Feature::several_vehicles, Feature::matrix, Feature::asymmetry},
                                      .relaxed = {Feature::capacity, Feature::max_distance, Feature::pickups}};

class WalkBound {
public:
    // Whether this many seconds are enough for a useful bound.
    static bool is_affordable(const DeliveryView& view, double seconds);

    WalkBound(const DeliveryView& view, Kernel kernel);

    // One round. `plan`, in the view's direction, and its cost only steer it; there need be none.
    // False if more rounds would gain nothing.
    bool improve(const std::vector<Route>& plan, double plan_cost, Effort& effort);

    [[nodiscard]] double bound() const { return best_bound_; }  // in the view's units
    [[nodiscard]] const WalkModel& model() const { return model_; }

    // The DP, filled at the best prices so far. Null if the run stops first.
    const WalkDp* filled(Prices& prices, double& bound, Effort& effort);

private:
    void start_prices();
    void tidy_cuts();
    void grow_memory();
    void tighten(double plan_cost, double seconds_left, double& work);
    bool refine_levels(double seconds_left);

    WalkModel model_;
    Master master_;
    std::array<std::unique_ptr<WalkDp>, 2> dps_;
    Rng rng_{0};
    Prices centre_;  // the best prices for these levels
    double centre_bound_ = -kInfinity;
    double best_bound_ = -kInfinity;
    double step_;
    int round_ = 0;  // since the levels last changed
    int last_growth_ = 0;
    int remembered_;
    double bound_at_growth_ = -kInfinity;
    std::array<double, 2> earlier_bounds_{-kInfinity, -kInfinity};
    int idle_growths_ = 0;
};

}  // namespace emvrp::bound
