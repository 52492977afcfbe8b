// For one vehicle: splits the tours by the load with which they reach a stop, until closing can finish each part.
#pragma once

#include <memory>
#include <vector>

#include "bound/flows/closing.hpp"
#include "bound/flows/flow_bound.hpp"

namespace emvrp::bound {

// Costs are in the view's units.
class TourTree {
public:
    // Hears each tour that closing finds. It returns the new limit, from which on tours are of no interest.
    using Listener = std::function<double(const Route&)>;

    // The root must have a proof.
    explicit TourTree(std::shared_ptr<const FlowBound> root);

    void improve(double limit, Effort& effort, const Listener& listener, const std::function<void()>& on_bound);

    // No tour costs less than both this and those that were heard.
    [[nodiscard]] double bound() const;
    [[nodiscard]] bool is_spent() const { return open_.empty(); }

private:
    struct Node {
        double bound;
        std::shared_ptr<const FlowBound> flows;  // its parent's, if it has a branch
        std::optional<Branch> branch;
        int depth = 0;
    };

    void close(Node& node, double seconds, Effort& effort, const Listener& listener);

    std::vector<Node> open_;
    double limit_ = kInfinity;
};

}  // namespace emvrp::bound
