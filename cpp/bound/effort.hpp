// The bound's work, counted in the seconds that it takes on the reference machine. Counting instead of timing
// makes a run without a time limit the same everywhere.
#pragma once

#include <algorithm>

#include "support/control.hpp"

namespace emvrp::bound {

class Effort {
public:
    Effort(Control& control, double seconds) : control_(control), seconds_(seconds) {}

    // A share of what is left. What it spends, this one spends too.
    [[nodiscard]] Effort part(double share) {
        Effort own = *this;
        own.whole_ = this;
        own.spent_ = 0;
        own.seconds_ = share > 0 ? share * seconds_ : 0;
        if (is_timed()) own.deadline_ = control_.elapsed() + share * by_clock();
        return own;
    }

    [[nodiscard]] Effort at_most(double seconds) {
        Effort own = part(1);
        own.seconds_ = std::min(seconds, seconds_);
        return own;
    }

    [[nodiscard]] Control& control() const { return control_; }
    void spend(double seconds) {
        seconds_ -= seconds;
        spent_ += seconds;
        if (whole_ != nullptr) whole_->spend(seconds);
    }
    [[nodiscard]] double spent() const { return spent_; }
    [[nodiscard]] bool exhausted() const {
        return seconds_ <= 0 || control_.stopped() || control_.elapsed() >= deadline_;
    }
    [[nodiscard]] double left() const { return is_timed() ? by_clock() : std::max(0.0, seconds_); }

private:
    [[nodiscard]] double by_clock() const {
        return std::clamp(deadline_ - control_.elapsed(), 0.0, control_.remaining());
    }

    // The clock counts only where it would run out first.
    [[nodiscard]] bool is_timed() const { return seconds_ > by_clock(); }

    Control& control_;
    Effort* whole_ = nullptr;
    double seconds_;
    double spent_ = 0;
    double deadline_ = kInfinity;
};

}  // namespace emvrp::bound
