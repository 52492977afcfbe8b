#include "support/kd_tree.hpp"

#include <utility>

namespace emvrp {

KdTree::KdTree(std::vector<Position> positions)
    : positions_(std::move(positions)), order_(sequence(0, count(positions_))) {
    build(0, count(order_));
}

int KdTree::build(int begin, int end) {
    constexpr int leaf_size = 8;
    Box box{positions_[order_[begin]], positions_[order_[begin]], begin, end, 0};
    for (int at = begin; at < end; ++at) {
        for (int axis = 0; axis < 3; ++axis) {
            box.low[axis] = std::min(box.low[axis], positions_[order_[at]][axis]);
            box.high[axis] = std::max(box.high[axis], positions_[order_[at]][axis]);
        }
    }
    const int index = count(boxes_);
    boxes_.push_back(box);
    if (end - begin <= leaf_size) {
        std::sort(order_.begin() + begin, order_.begin() + end);  // nth_element's order is not portable
        return index;
    }
    int widest = 0;
    for (int axis = 1; axis < 3; ++axis) {
        if (box.high[axis] - box.low[axis] > box.high[widest] - box.low[widest]) widest = axis;
    }
    const int middle = begin + (end - begin) / 2;
    std::nth_element(order_.begin() + begin, order_.begin() + middle, order_.begin() + end, [&](int a, int b) {
        return std::pair(positions_[a][widest], a) < std::pair(positions_[b][widest], b);
    });
    build(begin, middle);
    const int right = build(middle, end);
    boxes_[index].right = right;
    return index;
}

}  // namespace emvrp
