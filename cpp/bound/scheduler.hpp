// The entry point for lower bounds on any problem. It shares the effort between two methods, and keeps the best value:
//
// - HomogeneousBound soon gives a good bound, but knows only one vehicle type and one depot. Any other problem is first
//   relaxed to that form, and also gets the per-stop bound of quick/simple_bounds.hpp.
// - Branch-cut-and-price models every rule. It gives a better bound later, or on a large problem never.
//
// A problem with hills is first flattened for the one, and levelled for the other (model/reweighting.hpp).
//
// Every value is valid, because a method runs only on the problems that its Support (model/features.hpp) admits.
#pragma once

#include <list>
#include <optional>

#include "bound/branch_cut_price/branch_cut_price.hpp"
#include "bound/homogeneous_relaxation.hpp"
#include "model/flattening.hpp"
#include "model/levelling.hpp"

namespace emvrp::bound {

class BoundScheduler {
public:
    BoundScheduler(const Instance& instance, MakeLinearProgram make_program, Methods methods = {});

    // Works until the bound reaches the target, or for `seconds` of counted work. `plan` is the best known, or empty.
    // A later call continues from there.
    void improve(const Routes& plan, double target, double seconds, Control& control);

    [[nodiscard]] double bound() const { return bound_; }

    // True if an exhaustive search found nothing cheaper than better_plan() or, if that is empty, the given plan.
    [[nodiscard]] bool is_closed() const { return is_closed_; }
    [[nodiscard]] const Routes& better_plan() const { return better_plan_; }

private:
    // The bound refers to the relaxation's instance, so these are kept in a list, where they never move.
    struct RelaxedBound {
        RelaxedBound(HomogeneousRelaxation relaxed, Methods methods)
            : relaxation(std::move(relaxed)), bound(relaxation.instance, methods, relaxation.conversion) {}

        HomogeneousRelaxation relaxation;
        HomogeneousBound bound;
    };

    [[nodiscard]] bool suits_bcp() const;
    [[nodiscard]] double bcp_offset() const { return levelled_ ? levelled_->offset : 0; }
    void raise_bound(double bound, Control& control);
    void offer_plan(const Routes& plan);
    bool take_turns(double target, Effort& effort);
    void run_bcp(double target, Effort effort);
    void run_homogeneous(double target, Effort& effort);
    void run_relaxations(double target, Effort& effort);
    void add_relaxations(const Instance& instance, double offset, double seconds, Control& control);

    const Instance& instance_;
    MakeLinearProgram make_program_;
    Methods methods_;
    std::optional<HomogeneousBound> homogeneous_;  // if the problem itself is homogeneous
    std::optional<PerStopBounds> per_stop_;        // These two are for any other problem.
    std::list<RelaxedBound> relaxations_;
    std::optional<bcp::BranchCutAndPrice> bcp_;
    std::optional<RelaxedInstance> flattened_;  // These two are for a problem with hills.
    std::optional<RelaxedInstance> levelled_;
    double turn_seconds_ = 0;
    double bound_ = 0;
    bool is_closed_ = false;
    Routes incumbent_;
    double incumbent_cost_ = kInfinity;
    Routes better_plan_;  // the incumbent if the last call of improve() found it, and otherwise empty
};

}  // namespace emvrp::bound
