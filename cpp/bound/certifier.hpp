// The bound on any problem: the prover's, on the problem itself or on its plain view.
#pragma once

#include <optional>

#include "bound/plain_view.hpp"
#include "bound/quick/stop_floors.hpp"

namespace emvrp::bound {

class Certifier {
public:
    explicit Certifier(const Instance& instance, Methods wanted = {});

    // As the prover's.
    void improve(const Trips& plan, double target, double seconds, Control& control);
    [[nodiscard]] double bound() const { return bound_; }
    [[nodiscard]] bool is_closed() const { return is_plain() && prover_->is_closed(); }
    [[nodiscard]] const Trips& better_plan() const { return better_plan_; }

private:
    [[nodiscard]] bool is_plain() const { return kPlainViewSupport.models(instance_.features); }
    void improve_relaxed(const Trips& plan, double target, double seconds, Control& control);

    const Instance& instance_;
    Methods methods_;
    std::optional<StopFloors> floors_;
    std::optional<PlainView> view_;
    std::optional<Prover> prover_;
    double bound_ = 0;
    Trips better_plan_;
};

}  // namespace emvrp::bound
