#pragma once

#include <algorithm>
#include <functional>
#include <iterator>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <vector>

namespace emvrp {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

using Route = std::vector<int>;  // stops in order, the depot left out

// Past a stated size or memory limit.
struct LimitError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

template <class Container>
int count(const Container& items) {
    return static_cast<int>(std::size(items));
}

// from, from + 1, ..., to - 1
inline std::vector<int> sequence(int from, int to) {
    std::vector<int> numbers(to > from ? to - from : 0);
    std::iota(numbers.begin(), numbers.end(), from);
    return numbers;
}

// Of sorted items. Clang 14 cannot compile libstdc++'s ranges::unique.
template <class T, class Key = std::identity>
void drop_repeats(std::vector<T>& items, Key key = {}) {
    const auto same = [&](const T& one, const T& other) { return key(one) == key(other); };
    items.erase(std::unique(items.begin(), items.end(), same), items.end());
}

}  // namespace emvrp
