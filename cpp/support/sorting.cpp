#include "support/sorting.hpp"

#include <algorithm>
#include <cmath>

#include "support/basics.hpp"

namespace emvrp {

void sort_keyed(std::vector<KeyedIndex>& keyed) {
    for (auto& [key, index] : keyed) {
        if (std::isnan(key)) key = kInfinity;
    }
    // The pair's own comparison goes through operator<=>, which is slower for floating-point numbers.
    std::sort(keyed.begin(), keyed.end(), [](const KeyedIndex& a, const KeyedIndex& b) {
        return a.first < b.first || (a.first == b.first && a.second < b.second);
    });
}

}  // namespace emvrp
