// The flow bound: a ladder of ever finer models, each at a lower temperature. It keeps its place between calls.
#pragma once

#include <functional>
#include <optional>

#include "bound/effort.hpp"
#include "bound/flows/ascent.hpp"
#include "bound/flows/proof.hpp"

namespace emvrp::bound {

inline constexpr Support kFlowSupport{
    .modelled = {Feature::forbidden_legs, Feature::open_routes, Feature::several_vehicles, Feature::matrix,
                 Feature::asymmetry, Feature::optional_stops},
    .relaxed = {Feature::capacity, Feature::max_distance, Feature::pickups}};

// The tours that reach a stop with a load between these levels.
struct Branch {
    int stop = 0;
    std::pair<int, int> arrival;
};

class FlowBound {
public:
    // Hears each new bound, in the view's units. It returns true if that is enough.
    using Listener = std::function<bool(double)>;

    // The edges only give the first network a start.
    FlowBound(const LoadView& view, std::vector<std::pair<int, int>> edges, Kernel kernel)
        : view_(view), edges_(std::move(edges)), kernel_(kernel) {}

    FlowBound(const FlowBound& parent, const Branch& branch);

    // Uses up the effort.
    void improve(Effort& effort, const Listener& listener);

    // The latest, and its model if there is one.
    [[nodiscard]] const std::optional<FlowProof>& proof() const { return proof_; }
    [[nodiscard]] const FlowModel& model() const { return *model_; }

    // Two that cover all tours, and that the flows are most divided between.
    [[nodiscard]] std::array<Branch, 2> branches() const;

private:
    struct Run {
        Effort& effort;
        const Listener& listener;
        Duo duo;
        bool over = false;
    };

    [[nodiscard]] double rung_temperature(int rung) const;
    [[nodiscard]] int levels_for(double temperature) const;
    [[nodiscard]] double sweep_seconds() const;
    void climb(Run& run);
    void sweep(bool cutting, bool recording, Run& run);
    void cool(int sweeps, Run& run);
    void quench(double sweeps, Run& run);
    void check(Run& run);

    const LoadView& view_;
    std::vector<std::pair<int, int>> edges_;
    Kernel kernel_;
    Rng rng_{0};
    std::optional<FlowModel> model_;
    std::optional<Ascent> ascent_;
    ArcFlows flows_;
    double wealth_ = 1;
    double check_seconds_ = 0;
    int rung_ = 0;
    bool branched_ = false;
    double temperature_ = 0;
    std::optional<FlowProof> proof_;
};

}  // namespace emvrp::bound
