// Stable sorting by a numeric key, whose result is the same with every standard library.
//
// Each use of std::stable_sort compiles a dozen large functions for its own types. Here every use shares one sort, of
// the keys with their indices. It also computes each key only once, and moves each item only twice.
#pragma once

#include <functional>
#include <iterator>
#include <utility>
#include <vector>

namespace emvrp {

using KeyedIndex = std::pair<double, int>;

// Sorts in ascending order. A key that is NaN becomes infinity, since std::sort needs a strict weak order.
void sort_keyed(std::vector<KeyedIndex>& keyed);

// Puts the items in ascending order of key(item), and keeps the order of those with equal keys.
template <class Items, class Key>
void stable_sort_by(Items&& items, const Key& key) {
    std::vector<KeyedIndex> keyed(std::size(items));
    const int size = static_cast<int>(keyed.size());
    for (int index = 0; index < size; ++index)
        keyed[index] = {static_cast<double>(std::invoke(key, items[index])), index};
    sort_keyed(keyed);

    // Each cycle of the permutation is rotated in place. A place that has its item then points to itself.
    for (int start = 0; start < size; ++start) {
        if (keyed[start].second == start) continue;
        auto displaced = std::move(items[start]);
        int place = start;
        while (keyed[place].second != start) {
            const int source = std::exchange(keyed[place].second, place);
            items[place] = std::move(items[source]);
            place = source;
        }
        keyed[place].second = place;
        items[place] = std::move(displaced);
    }
}

template <class Items, class Key>
void stable_sort_descending_by(Items&& items, const Key& key) {
    stable_sort_by(items, [&](const auto& item) { return -static_cast<double>(std::invoke(key, item)); });
}

}  // namespace emvrp
