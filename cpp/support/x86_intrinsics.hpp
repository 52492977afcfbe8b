// The vectors that float_vectors.hpp describes, written with Intel's intrinsics for MSVC. That compiler accepts AVX2
// intrinsics in any function, so the rest of the code stays within the baseline instruction set.
#pragma once

#if defined(__x86_64__) || defined(_M_X64)
#include <immintrin.h>

namespace emvrp {

struct Sse2Floats {
    struct Floats {
        __m128 all;
        void operator+=(const Floats& y) { all = _mm_add_ps(all, y.all); }
        void operator-=(const Floats& y) { all = _mm_sub_ps(all, y.all); }
        void operator*=(const Floats& y) { all = _mm_mul_ps(all, y.all); }
        void operator/=(const Floats& y) { all = _mm_div_ps(all, y.all); }
    };
    static void fill(Floats& x, float value) { x.all = _mm_set1_ps(value); }
    static void load(Floats& x, const float* from) { x.all = _mm_loadu_ps(from); }
    static void store(const Floats& x, float* to) { _mm_storeu_ps(to, x.all); }
    static void lower(Floats& x, const Floats& y) { x.all = _mm_min_ps(x.all, y.all); }
    static void raise(Floats& x, const Floats& y) { x.all = _mm_max_ps(x.all, y.all); }
    static void whole_as_bits(Floats& x) { x.all = _mm_castsi128_ps(_mm_cvttps_epi32(x.all)); }
    static void bits_as_whole(Floats& x) { x.all = _mm_cvtepi32_ps(_mm_castps_si128(x.all)); }
};

struct Avx2Floats {
    struct Floats {
        __m256 all;
        [[gnu::target("avx2")]] void operator+=(const Floats& y) { all = _mm256_add_ps(all, y.all); }
        [[gnu::target("avx2")]] void operator-=(const Floats& y) { all = _mm256_sub_ps(all, y.all); }
        [[gnu::target("avx2")]] void operator*=(const Floats& y) { all = _mm256_mul_ps(all, y.all); }
        [[gnu::target("avx2")]] void operator/=(const Floats& y) { all = _mm256_div_ps(all, y.all); }
    };
    [[gnu::target("avx2")]] static void fill(Floats& x, float value) { x.all = _mm256_set1_ps(value); }
    [[gnu::target("avx2")]] static void load(Floats& x, const float* from) { x.all = _mm256_loadu_ps(from); }
    [[gnu::target("avx2")]] static void store(const Floats& x, float* to) { _mm256_storeu_ps(to, x.all); }
    [[gnu::target("avx2")]] static void lower(Floats& x, const Floats& y) { x.all = _mm256_min_ps(x.all, y.all); }
    [[gnu::target("avx2")]] static void raise(Floats& x, const Floats& y) { x.all = _mm256_max_ps(x.all, y.all); }
    [[gnu::target("avx2")]] static void whole_as_bits(Floats& x) {
        x.all = _mm256_castsi256_ps(_mm256_cvttps_epi32(x.all));
    }
    [[gnu::target("avx2")]] static void bits_as_whole(Floats& x) {
        x.all = _mm256_cvtepi32_ps(_mm256_castps_si256(x.all));
    }
};

}  // namespace emvrp
#endif
