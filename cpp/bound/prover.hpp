// The best bound that the time allows. It keeps its state, so more time can be given later.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "bound/walks/walk_bound.hpp"

namespace emvrp::bound {

// Each can be turned off, so that the others are tested and measured on their own.
struct Methods {
    bool floors = true;
    bool tree = true;
    bool bands = true;
    bool walks = true;
    bool closing = true;
    Kernel kernel = fastest_kernel();
};

// Turns a bound on a relaxed problem into one on the user's.
struct Exchange {
    double rate = 1;
    double added = 0;

    [[nodiscard]] double of(double bound) const { return rate * bound + added; }
};

class Prover {
public:
    // Uses those of the wanted methods that support the problem. Only the progress is reported by way of `exchange`.
    explicit Prover(const Instance& instance, Methods wanted = {}, Exchange exchange = {});

    // Works until the bound reaches `target`, or `seconds` of work are done. `plan` is the best known, or
    // empty.
    void improve(const std::vector<Route>& plan, double target, double seconds, Control& control);

    [[nodiscard]] double bound() const { return bound_; }

    // An exhaustive search found nothing cheaper than better_plan(), or if that is empty, than the plan
    // given.
    [[nodiscard]] bool is_closed() const { return closed_; }
    [[nodiscard]] const std::vector<Route>& better_plan() const { return better_plan_; }

private:
    [[nodiscard]] double cost_of(const std::vector<Route>& plan) const;
    void raise(double bound, Control& control);
    void prove_quickly(double share, Effort& effort);
    void prove_by_bands(double share, double target, Effort& effort);
    void prove_by_walks(const std::vector<Route>& plan, double target, Effort& effort);
    void close(double plan_cost, double target, double seconds, Effort& whole);

    const Instance& instance_;
    Methods methods_;
    Exchange exchange_;
    double bound_ = 0;
    bool closed_ = false;
    std::vector<Route> better_plan_;
    std::optional<DepotPaths> paths_;
    std::optional<DeliveryView> view_;
    std::unique_ptr<WalkBound> walks_;
    std::vector<double> tree_prices_;
    bool quick_is_spent_ = false;
    double quick_seconds_ = 0;  // what each method was last given
    double band_seconds_ = 0;
    double closing_seconds_ = 0;
    double unanswered_seconds_ = 0;  // of the walk bound, since closing was last tried
};

}  // namespace emvrp::bound
