// A k-d tree (Bentley 1975) over the nodes' positions, for searches that prune a box by its distance.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "support/basics.hpp"

namespace emvrp {

using Position = std::array<double, 3>;

class KdTree {
public:
    explicit KdTree(std::vector<Position> positions);

    [[nodiscard]] const std::vector<int>& order() const { return order_; }
    [[nodiscard]] const Position& position(int node) const { return positions_[node]; }

    // Visits the boxes depth first, the nearer child first, and calls visit(other) for each node in a leaf. It prunes a
    // box if skip(box, its squared distance from `node`) is true.
    template <class Skip, class Visit>
    void search(int node, const Skip& skip, const Visit& visit) const {
        descend(0, 0, positions_[node], skip, visit);
    }

    // Returns, for each box, the values of its nodes reduced to one by `combine`.
    template <class Value, class Combine>
    [[nodiscard]] auto summarise(const Value& value, const Combine& combine) const {
        std::vector<decltype(value(0))> summary(boxes_.size());
        for (int index = count(boxes_) - 1; index >= 0; --index) {
            const Box& box = boxes_[index];
            if (box.right != 0) {
                summary[index] = combine(summary[index + 1], summary[box.right]);
                continue;
            }
            summary[index] = value(order_[box.begin]);
            for (int rank = box.begin + 1; rank < box.end; ++rank) {
                summary[index] = combine(summary[index], value(order_[rank]));
            }
        }
        return summary;
    }

    // Calls visit_box(box, its parent) for each box but the root, and visit_node(node, its leaf), parents first.
    template <class VisitBox, class VisitNode>
    void for_each_child(const VisitBox& visit_box, const VisitNode& visit_node) const {
        for (int index = 0; index < count(boxes_); ++index) {
            const Box& box = boxes_[index];
            if (box.right == 0) {
                for (int rank = box.begin; rank < box.end; ++rank) visit_node(order_[rank], index);
            } else {
                visit_box(index + 1, index);
                visit_box(box.right, index);
            }
        }
    }

private:
    struct Box {
        Position low{};
        Position high{};
        int begin = 0;  // its nodes are order()[begin, end)
        int end = 0;
        int right = 0;  // the left child follows its parent; 0 in a leaf
    };
    struct Placed {
        Position position;
        int node;
    };

    int build(std::vector<Placed>& nodes, int begin, int end);

    [[nodiscard]] double squared_separation(int index, const Position& from) const {
        double sum = 0;
        for (int axis = 0; axis < 3; ++axis) {
            const double nearest = std::min(std::max(from[axis], boxes_[index].low[axis]), boxes_[index].high[axis]);
            sum += (nearest - from[axis]) * (nearest - from[axis]);
        }
        return sum;
    }

    template <class Skip, class Visit>
    void descend(int index, double squared, const Position& from, const Skip& skip, const Visit& visit) const {
        if (skip(index, squared)) return;
        const Box& box = boxes_[index];
        if (box.right == 0) {
            for (int rank = box.begin; rank < box.end; ++rank) visit(order_[rank]);
            return;
        }
        const double left = squared_separation(index + 1, from);
        const double right = squared_separation(box.right, from);
        if (left <= right) descend(index + 1, left, from, skip, visit);
        descend(box.right, right, from, skip, visit);
        if (left > right) descend(index + 1, left, from, skip, visit);
    }

    std::vector<Position> positions_;
    std::vector<int> order_;
    std::vector<Box> boxes_;
};

}  // namespace emvrp
