#include "support/spanning_tree.hpp"

namespace emvrp {

std::vector<int> spanning_tree(const std::vector<Edge>& edges, const std::vector<double>& prices) {
    struct Offer {
        int a, b, edge;
        double weight;
    };
    const int size = count(prices);
    std::vector<Offer> offers;
    offers.reserve(edges.size());
    for (const Edge& edge : edges) {
        offers.push_back({edge.a, edge.b, count(offers), edge.length + prices[edge.a] + prices[edge.b]});
    }
    DisjointSets sets(size);
    std::vector<int> tree;
    tree.reserve(size);
    std::vector<int> lightest(size, -1);
    while (!offers.empty()) {  // Borůvka's rounds need no sorting
        for (int at = 0; at < count(offers); ++at) {
            for (const int end : {offers[at].a, offers[at].b}) {
                if (lightest[end] < 0 || offers[at].weight < offers[lightest[end]].weight) lightest[end] = at;
            }
        }
        for (int& at : lightest) {
            if (at >= 0 && sets.unite(offers[at].a, offers[at].b)) tree.push_back(offers[at].edge);
            at = -1;
        }
        int kept = 0;
        for (Offer offer : offers) {
            offer.a = sets.find(offer.a);
            offer.b = sets.find(offer.b);
            offers[kept] = offer;
            kept += offer.a != offer.b ? 1 : 0;
        }
        offers.resize(kept);
    }
    return tree;
}

}  // namespace emvrp
