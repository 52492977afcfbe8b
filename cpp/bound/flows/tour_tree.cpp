#include "bound/flows/tour_tree.hpp"

#include <algorithm>
#include <cmath>

#include "bound/tuning.hpp"

namespace emvrp::bound {

TourTree::TourTree(std::shared_ptr<const FlowBound> root) { open_.push_back({root->proof()->bound, std::move(root), {}}); }

double TourTree::bound() const {
    double bound = limit_;
    for (const Node& node : open_) bound = std::min(bound, node.bound);
    return bound;
}

// Tries ever wider searches, while the next may finish or is cheap. Each proves its limit, or finds the best tour below it.
void TourTree::close(Node& node, double seconds, Effort& effort, const Listener& listener) {
    const FlowModel model = with_every_leg(node.flows->model());
    const FlowProof& proof = *node.flows->proof();
    const Outlook outlook(model, effort.control());
    effort.spend(3 * proof.seconds);
    double reached = proof.bound;
    for (double width = P("W0", 200); !effort.exhausted() && width <= tuning::kWidestLayer;) {
        const double before = effort.spent();
        const Closing closing = close_tour(model, proof, outlook, limit_, static_cast<int>(width), effort);
        node.bound = std::max(node.bound, closing.limit);
        if (!closing.tour.empty()) limit_ = std::min(limit_, listener(closing.tour));
        if (node.bound >= limit_) return;
        // Each widening gains about as much as the last.
        const double gain = closing.limit - std::exchange(reached, closing.limit);
        const double widenings = std::max(1.0, (limit_ - reached) / (P("GAINX", 1.3) * std::max(gain, 1e-9)));
        const double cost = effort.spent() - before;
        const double growth = P("WG", 5);
        const double needed = cost * std::pow(growth, widenings);
        if (cost * growth > P("CSH", 0.15) * seconds && needed > P("CFIN", 2) * seconds) return;
        if (cost * growth > effort.left()) return;
        width *= growth;
    }
}

void TourTree::improve(double limit, Effort& effort, const Listener& listener, const std::function<void()>& on_bound) {
    limit_ = std::min(limit_, limit);
    while (!open_.empty() && !effort.exhausted()) {
        Node& node = *std::ranges::min_element(open_, {}, &Node::bound);
        const double seconds = P("NODE", 0.25) * std::pow(node.flows->model().view->size / 80.0, 2);
        if (node.branch && node.bound < limit_) {
            auto flows = std::make_shared<FlowBound>(*node.flows, *node.branch);
            Effort own = effort.at_most(seconds);
            flows->improve(own, [&](double bound) { return (node.bound = std::max(node.bound, bound)) >= limit_; });
            if (!flows->proof()) return;
            node.flows = std::move(flows);
            node.branch.reset();
        }
        if (node.bound < limit_) close(node, seconds, effort, listener);
        LOG(2, "%.2fs %.2fw d%d open %d lp %.3f closed %.3f rows %d\n", effort.control().elapsed(), effort.spent(), node.depth, count(open_), 100 * (limit_ / node.flows->proof()->bound - 1), 100 * (limit_ / node.bound - 1), node.flows->model().network.rows());
        on_bound();
        const Node done = std::exchange(node, open_.back());
        open_.pop_back();
        if (done.bound >= limit_) continue;
        for (const Branch& branch : done.flows->branches()) open_.push_back({done.bound, done.flows, branch, done.depth + 1});
    }
}

}  // namespace emvrp::bound
