#include "bound/walks/min_plus.hpp"

#include <algorithm>
#include <cstddef>
#include <limits>

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define EMVRP_HAS_AVX2_KERNEL
#endif

namespace emvrp::bound {
namespace {

constexpr float kNoOffer = std::numeric_limits<float>::infinity();

void scalar(const MinPlus& in, float* best) {
    for (int i = 0; i < in.rows; ++i) {
        const std::size_t row = static_cast<std::size_t>(i) * in.stride;
        for (int j = 0; j < in.stride && in.base[i] < kNoOffer; ++j) {
            const float offer = in.base[i] + in.mass * in.legs[row + j] + in.fees[row + j];
            if (offer < best[j]) best[j] = offer;
        }
    }
}

void portable(const MinPlus& in, float* best) {
    for (int i = 0, stride = in.stride; i < in.rows; ++i) {
        const float base = in.base[i];
        const float mass = in.mass;
        const float* legs = in.legs + static_cast<std::size_t>(i) * stride;
        const float* fees = in.fees + static_cast<std::size_t>(i) * stride;
        if (base == kNoOffer) continue;
        for (int j = 0; j < stride; ++j) {
            const float offer = base + mass * legs[j] + fees[j];
            best[j] = offer < best[j] ? offer : best[j];
        }
    }
}

#ifdef EMVRP_HAS_AVX2_KERNEL
// NOLINTBEGIN(portability-simd-intrinsics): chosen at run time
__attribute__((target("avx2"))) void avx2(const MinPlus& in, float* best) {
    const __m256 mass = _mm256_set1_ps(in.mass);
    for (int i = 0, stride = in.stride; i < in.rows; ++i) {
        const __m256 base = _mm256_set1_ps(in.base[i]);
        const float* legs = in.legs + static_cast<std::size_t>(i) * stride;
        const float* fees = in.fees + static_cast<std::size_t>(i) * stride;
        if (in.base[i] == kNoOffer) continue;
        for (int j = 0; j < stride; j += 8) {
            const __m256 driven = _mm256_add_ps(base, _mm256_mul_ps(mass, _mm256_loadu_ps(legs + j)));
            const __m256 offer = _mm256_add_ps(driven, _mm256_loadu_ps(fees + j));
            _mm256_storeu_ps(best + j, _mm256_min_ps(offer, _mm256_loadu_ps(best + j)));
        }
    }
}
// NOLINTEND(portability-simd-intrinsics)
#endif

}  // namespace

Kernel fastest_kernel() {
#ifdef EMVRP_HAS_AVX2_KERNEL
    if (__builtin_cpu_supports("avx2")) return Kernel::avx2;
#endif
    return Kernel::portable;
}

void min_plus(Kernel kernel, const MinPlus& in, float* best) {
    std::fill_n(best, in.stride, kNoOffer);
    if (kernel == Kernel::scalar) return scalar(in, best);
#ifdef EMVRP_HAS_AVX2_KERNEL
    if (kernel == Kernel::avx2) return avx2(in, best);
#endif
    portable(in, best);
}

}  // namespace emvrp::bound
