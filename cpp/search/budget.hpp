// How much a search may still do: iterations, time, or whichever runs out first.
#pragma once

#include <algorithm>

#include "support/control.hpp"

namespace emvrp::search {

// An iteration is one kick of the tour search with its descent, or other work that takes about as long.
// The clock shapes the search only where it clearly runs out before the iterations do, so that a run that
// ends on its iterations is the same on any machine and any number of threads.
class Budget {
public:
    static constexpr double kTick = 1e-9;  // keeps a divisor above 0

    // `good_enough` is a cost at which to stop early.
    Budget(Control& control, double iterations, double good_enough)
        : control_(control),
          iterations_(iterations),
          good_enough_(good_enough),
          start_(control.elapsed()),
          end_(control.deadline()) {}

    // For a part of the problem, whose costs mean nothing to the caller.
    static Budget for_part(Control& control, double iterations, double seconds) {
        Budget budget(control, iterations, 0);
        budget.end_ = std::min(budget.end_, budget.start_ + seconds);
        budget.reports_ = false;
        return budget;
    }

    [[nodiscard]] Budget share(double fraction) const {
        return for_part(control_, fraction * (iterations_ - spent_), fraction * (end_ - control_.elapsed()));
    }

    [[nodiscard]] double spent() const { return spent_; }
    [[nodiscard]] Control& control() const { return control_; }

    // Setting up is no part of the schedule, and would distort the measured speed.
    void start_now() { start_ = control_.elapsed(); }

    // Only between parallel rounds, so that no thread's decisions depend on another's speed.
    void spend(double iterations) { spent_ += iterations; }
    void found(double cost) {
        if (reports_) control_.report_cost(cost);
        satisfied_ = satisfied_ || cost <= good_enough_;
    }

    [[nodiscard]] bool exhausted() const {
        return satisfied_ || spent_ >= iterations_ || control_.stopped() || control_.elapsed() >= end_;
    }

    // From 0 to 1.
    [[nodiscard]] double progress() const {
        const double by_time = (control_.elapsed() - start_) / std::max(end_ - start_, kTick);
        const double by_work = spent_ / std::max(iterations_, 1.0);
        return std::min(1.0, iterations_ == kInfinity || by_time > by_work + kClearLead ? by_time : by_work);
    }

    // The share of what was left at progress `begun` that has been spent since.
    [[nodiscard]] double progress_since(double begun) const { return (progress() - begun) / (1 - begun + kTick); }

    // Iterations, at the speed measured so far.
    [[nodiscard]] double left() const {
        const double now = control_.elapsed();
        const double seconds =
            (now - start_ + kGuessWeight * kGuessedSeconds / control_.threads()) / (spent_ + kGuessWeight);
        const double by_time = std::max(0.0, end_ - now) / seconds;
        return iterations_ - spent_ > kClearlyShorter * by_time ? by_time : std::max(0.0, iterations_ - spent_);
    }

private:
    static constexpr double kGuessedSeconds = 4e-5;  // of one iteration, until the speed is measured
    static constexpr double kGuessWeight = 500;      // iterations that the guess counts for
    static constexpr double kClearLead = 0.2;        // of the clock's progress over the work's
    static constexpr double kClearlyShorter = 3;     // times as many iterations left as there is time for

    Control& control_;
    double iterations_;
    double good_enough_;
    double start_;
    double end_;
    double spent_ = 0;
    bool satisfied_ = false;
    bool reports_ = true;
};

}  // namespace emvrp::search
