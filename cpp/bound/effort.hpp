// The bound's work, counted in the seconds that it takes on the reference machine. Counting instead of timing
// makes a run without a time limit the same everywhere.
#pragma once

#include <algorithm>

#include "bound/tuning.hpp"
#include "support/control.hpp"

namespace emvrp::bound {

class Effort {
public:
    Effort(Control& control, double seconds) : control_(control), seconds_(seconds) {}

    [[nodiscard]] Control& control() const { return control_; }
    void spend(double seconds) {
        seconds_ -= seconds;
        spent_ += seconds;
    }
    [[nodiscard]] double spent() const { return spent_; }
    [[nodiscard]] bool exhausted() const { return seconds_ <= 0 || control_.stopped(); }

    // The clock counts only where it clearly runs out first.
    [[nodiscard]] double left() const {
        const double by_clock = control_.remaining();
        return seconds_ > tuning::kClearlyShorter * by_clock ? by_clock : std::max(0.0, seconds_);
    }

    // The seconds for an effort that takes this share of what is left.
    [[nodiscard]] double part(double share) const { return share >= 1 ? seconds_ : share * left(); }

private:
    Control& control_;
    double seconds_;
    double spent_ = 0;
};

}  // namespace emvrp::bound
