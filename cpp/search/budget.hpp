// How much a search may still do, in iterations, in time, or in whichever runs out first.
//
// An iteration is one kick of the tour search with its descent, or other work that takes about as long. The clock
// shapes the search only if it will clearly run out before the iterations do. A run that ends on its iterations is
// therefore the same on any machine and with any number of threads.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "model/instance.hpp"
#include "support/control.hpp"

namespace emvrp::search {

// A feasible plan that a search has reported. It never changes, so the caller may keep it without a copy.
struct ReportedPlan {
    Routes routes;
    double cost = kInfinity;
};

class Budget {
public:
    // The search stops early once it has reported a cost of at most `target_cost`.
    Budget(Control& control, double iterations, double target_cost)
        : control_(control),
          iterations_(iterations),
          target_cost_(target_cost),
          start_(control.elapsed()),
          deadline_(control.deadline()) {}

    // The plans of a subproblem mean nothing to the user, so this budget does not keep them.
    static Budget for_subproblem(Control& control, double iterations, double seconds, double target_cost = 0) {
        Budget budget(control, iterations, target_cost);
        budget.deadline_ = std::min(budget.deadline_, budget.start_ + seconds);
        budget.reports_ = false;
        return budget;
    }

    // A fraction of what is left, for a subproblem. The caller must then spend() what that has spent.
    [[nodiscard]] Budget share(double fraction) const {
        return for_subproblem(control_, fraction * (iterations_ - spent_), fraction * (deadline_ - control_.elapsed()));
    }

    [[nodiscard]] double spent() const { return spent_; }
    [[nodiscard]] Control& control() const { return control_; }

    // A search calls this after setting up, which would otherwise distort the measured speed.
    void restart_clock() { start_ = control_.elapsed(); }

    // Call these only between parallel rounds, so that no thread's decisions depend on another's speed.
    void spend(double iterations) { spent_ += iterations; }
    void report(const Routes& routes, double cost) {
        if (cost <= target_cost_) reached_target_ = true;
        if (!reports_ || (best_plan_ && best_plan_->cost <= cost)) return;
        best_plan_ = std::make_shared<ReportedPlan>(ReportedPlan{routes, cost});
        if (original_numbers_.empty()) return;
        for (Route& route : best_plan_->routes) {
            for (int& stop : route.stops) stop = original_numbers_[stop];
        }
    }

    // A search that renumbers the stops says so here, so that its reports reach the caller in the caller's numbers.
    void set_original_numbers(std::vector<int> numbers) { original_numbers_ = std::move(numbers); }

    // It is null until the first report. Read it on the search's own thread, as a poll does.
    [[nodiscard]] std::shared_ptr<ReportedPlan> best_plan() const { return best_plan_; }

    [[nodiscard]] bool exhausted() const {
        return reached_target_ || spent_ >= iterations_ || control_.stopped() || control_.elapsed() >= deadline_;
    }

    // The share of the budget that is spent, from 0 to 1.
    [[nodiscard]] double progress() const {
        const double by_time = (control_.elapsed() - start_) / std::max(deadline_ - start_, kMinDivisor);
        const double by_work = spent_ / std::max(iterations_, 1.0);
        const bool time_binds = iterations_ == kInfinity || by_time > by_work + kClearLead;
        return std::min(1.0, time_binds ? by_time : by_work);
    }

    // The same for the part of the budget that was left when the progress was `start`.
    [[nodiscard]] double progress_since(double start) const { return (progress() - start) / (1 - start + kMinDivisor); }

    // The iterations that are left, at the speed measured so far.
    [[nodiscard]] double left() const {
        const double now = control_.elapsed();
        const double seconds_each =
            (now - start_ + kPriorIterations * kPriorSeconds / control_.threads()) / (spent_ + kPriorIterations);
        const double by_time = std::max(0.0, deadline_ - now) / seconds_each;
        const double by_work = iterations_ - spent_;
        return by_work > kClearRatio * by_time ? by_time : std::max(0.0, by_work);
    }

    // Extrapolates the work of a whole run from the work that is left at some progress.
    static double whole_run(double left, double progress) { return left / (1 - progress + kMinDivisor); }

private:
    static constexpr double kMinDivisor = 1e-9;
    // The estimate of the speed starts as if so many iterations had taken so many seconds each.
    static constexpr double kPriorIterations = 500;
    static constexpr double kPriorSeconds = 4e-5;
    // Time clearly runs out first if its progress leads by this much, or if this many times too much work is left.
    static constexpr double kClearLead = 0.2;
    static constexpr double kClearRatio = 3;

    Control& control_;
    double iterations_;
    double target_cost_;
    double start_;
    double deadline_;
    double spent_ = 0;
    bool reached_target_ = false;
    bool reports_ = true;
    std::vector<int> original_numbers_;
    std::shared_ptr<ReportedPlan> best_plan_;
};

}  // namespace emvrp::search
