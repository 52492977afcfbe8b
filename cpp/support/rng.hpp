// Random numbers by SplitMix64 (Steele, Lea and Flood 2014). The standard library's distributions differ between
// platforms, so we use none of them. C++ fixes no order for the arguments of a call or the operands of arithmetic, so
// two draws must stand in separate statements, or in a list in braces.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace emvrp {

inline constexpr std::uint64_t kGoldenGamma = 0x9e3779b97f4a7c15ULL;  // 2^64 over the golden ratio

// The output function of SplitMix64, which also serves as a hash.
inline std::uint64_t mix(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9ULL;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebULL;
    return bits ^ (bits >> 31U);
}

class Rng {
public:
    explicit Rng(std::uint64_t seed) : state_(mix(seed)) {}

    std::uint64_t next() { return mix(state_ += kGoldenGamma); }

    // Uniform in [0, bound).
    int below(int bound) { return static_cast<int>(((next() >> 32U) * static_cast<std::uint64_t>(bound)) >> 32U); }

    // Uniform in (0, 1), so that its logarithm is finite.
    double uniform() { return (static_cast<double>(next() >> 12U) + 0.5) * 0x1p-52; }

    bool chance(double probability) { return uniform() < probability; }

    template <class T>
    void shuffle(std::vector<T>& items) {
        for (int i = static_cast<int>(items.size()); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
    }

private:
    std::uint64_t state_;
};

}  // namespace emvrp
