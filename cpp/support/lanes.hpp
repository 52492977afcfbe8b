// SIMD arithmetic on sixteen floats at a time, in vectors of any width. The width is chosen at run time, and every
// width gives the same bits, so results do not depend on the processor.
#pragma once

#include <cstdint>

#include "support/float_vectors.hpp"

namespace emvrp {

inline constexpr int kLanes = 16;

// `portable` has the vectors of the baseline processor.
enum class Kernel : std::uint8_t { scalar, portable, avx2 };

Kernel fastest_kernel();

// `power` and `logarithm` measure exponents in a float's last bit, so a factor of two is this many units.
inline constexpr float kOctave = 0x1p23F;

template <class Vector>
class Lanes {
public:
    Lanes() = default;
    Lanes(float value) {
        for (int index = 0; index < kParts; ++index) Vector::fill(parts_[index], value);
    }
    explicit Lanes(const float* from) {
        for (int index = 0; index < kParts; ++index) Vector::load(parts_[index], from + index * kWidth);
    }
    void store(float* to) const {
        for (int index = 0; index < kParts; ++index) Vector::store(parts_[index], to + index * kWidth);
    }
    void add_to(float* to) const { (Lanes(to) + *this).store(to); }

    friend Lanes operator+(const Lanes& a, const Lanes& b) {
        return a.with(b, [](Floats& x, const Floats& y) { x += y; });
    }
    friend Lanes operator-(const Lanes& a, const Lanes& b) {
        return a.with(b, [](Floats& x, const Floats& y) { x -= y; });
    }
    friend Lanes operator*(const Lanes& a, const Lanes& b) {
        return a.with(b, [](Floats& x, const Floats& y) { x *= y; });
    }
    friend Lanes operator/(const Lanes& a, const Lanes& b) {
        return a.with(b, [](Floats& x, const Floats& y) { x /= y; });
    }
    friend Lanes minimum(const Lanes& a, const Lanes& b) {
        return a.with(b, [](Floats& x, const Floats& y) { Vector::lower(x, y); });
    }
    friend Lanes maximum(const Lanes& a, const Lanes& b) {
        return a.with(b, [](Floats& x, const Floats& y) { Vector::raise(x, y); });
    }

    // Schraudolph's (1999) approximation of 2^(x / kOctave) for x <= 0, which is linear between the powers of two. It
    // stays so far above 0 that no product of two results is subnormal, which would be slow. `logarithm` inverts it.
    friend Lanes power(const Lanes& x) {
        constexpr float lowest = -48 * kOctave;
        return (maximum(x, lowest) + kBias).with(x, [](Floats& part, const Floats&) { Vector::whole_as_bits(part); });
    }
    friend Lanes logarithm(const Lanes& x) {
        return x.with(x, [](Floats& part, const Floats&) { Vector::bits_as_whole(part); }) - kBias;
    }

private:
    using Floats = typename Vector::Floats;
    static constexpr int kWidth = sizeof(Floats) / sizeof(float);  // NOLINT(bugprone-sizeof-expression): it may be 1
    static constexpr int kParts = kLanes / kWidth;
    static constexpr float kBias = 127 * kOctave;

    template <class Change>
    [[nodiscard]] Lanes with(const Lanes& other, const Change& change) const {
        Lanes result;
        for (int index = 0; index < kParts; ++index) {
            Floats part = parts_[index];
            change(part, other.parts_[index]);
            result.parts_[index] = part;
        }
        return result;
    }

    Floats parts_[kParts];  // NOLINT(*-avoid-c-arrays): std::array would drop the vector's attribute
};

namespace lanes_detail {
#ifdef EMVRP_HAS_AVX2_KERNEL
template <class Work>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(const Work& work) {
    work.template operator()<Lanes<EightFloats>>();
}
#endif
template <class Work>
[[gnu::flatten]] void with_baseline(const Work& work) {
    work.template operator()<Lanes<BaselineFloats>>();
}
// Only the tests ask for this, as a reference, so it is not worth the time that optimising it would take.
template <class Work>
[[gnu::cold, gnu::noinline]] void with_scalars(const Work& work) {
    work.template operator()<Lanes<OneFloat>>();
}
}  // namespace lanes_detail

// Calls work.operator()<Lanes>(), compiled for that kernel with all that it calls.
template <class Work>
void with_lanes(Kernel kernel, const Work& work) {
    if (kernel == Kernel::scalar) return lanes_detail::with_scalars(work);
#ifdef EMVRP_HAS_AVX2_KERNEL
    if (kernel == Kernel::avx2) return lanes_detail::with_avx2(work);
#endif
    lanes_detail::with_baseline(work);
}

}  // namespace emvrp
