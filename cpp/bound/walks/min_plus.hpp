// The walk DP's inner loop: best[j] = the least, over i, of (base[i] + mass x legs[i][j]) + fees[i][j].
#pragma once

#include <cstdint>

namespace emvrp::bound {

inline constexpr int kLanes = 16;  // rows are padded to a multiple of this

// They all give the same bits. `portable` is left for the compiler to vectorise for the baseline processor.
enum class Kernel : std::uint8_t { scalar, portable, avx2 };

Kernel fastest_kernel();

struct MinPlus {
    const float* base;
    const float* legs;
    const float* fees;
    float mass;
    int rows;
    int stride;
};

void min_plus(Kernel kernel, const MinPlus& in, float* best);

}  // namespace emvrp::bound
