// Minimum spanning trees of a sparse graph, where an edge weighs its length plus both ends' prices.
#pragma once

#include <vector>

#include "support/basics.hpp"

namespace emvrp {

struct Edge {
    int a = 0;
    int b = 0;
    double length = 0;  // the shorter direction, without prices
};

class DisjointSets {
public:
    explicit DisjointSets(int size) : parent_(sequence(0, size)) {}

    int find(int item) {
        while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
        return item;
    }

    bool unite(int a, int b) {
        a = find(a);
        b = find(b);
        parent_[a] = b;
        return a != b;
    }

private:
    std::vector<int> parent_;
};

// The indices of the tree's edges.
std::vector<int> spanning_tree(const std::vector<Edge>& edges, const std::vector<double>& prices);

}  // namespace emvrp
