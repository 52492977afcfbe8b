#include "support/portable_math.hpp"

#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace emvrp {
namespace {

double portable_exp(double x) {
    constexpr double largest = 700;  // Beyond it, the result is about to overflow or underflow.
    if (!(std::abs(x) < largest)) return std::exp(x);
    const int octaves = static_cast<int>(x * std::numbers::log2e + (x < 0 ? -0.5 : 0.5));
    const double rest = x - octaves * std::numbers::ln2;
    double series = 1;  // Taylor's, by Horner's rule
    for (int term = 13; term > 0; --term) series = 1 + series * (rest / term);
    return std::ldexp(series, octaves);
}

}  // namespace

double portable_log(double x) {
    if (!std::isnormal(x) || x < 0) return std::log(x);
    // x is 2^octaves times a mantissa between the square roots of 1/2 and of 2.
    constexpr int mantissa_bits = 52;
    const auto bits = std::bit_cast<std::int64_t>(x);
    const std::int64_t octaves = (bits - std::bit_cast<std::int64_t>(std::numbers::sqrt2 / 2)) >> mantissa_bits;
    const double excess = std::bit_cast<double>(bits - (octaves << mantissa_bits)) - 1;

    // The mantissa's logarithm is 2 artanh(s) = 2s + s (2/3 s^2 + 2/5 s^4 + ...), and 2s = excess - s excess. The odd
    // and the even terms are summed apart, so that the processor can work on both at once.
    const double s = excess / (2 + excess);
    const double s2 = s * s;
    const double s4 = s2 * s2;
    const double odd = 2.0 / 3 + s4 * (2.0 / 7 + s4 * (2.0 / 11 + s4 * (2.0 / 15 + s4 * (2.0 / 19))));
    const double even = 2.0 / 5 + s4 * (2.0 / 9 + s4 * (2.0 / 13 + s4 * (2.0 / 17 + s4 * (2.0 / 21))));
    return static_cast<double>(octaves) * std::numbers::ln2 + (excess - s * (excess - (s2 * odd + s4 * even)));
}

double portable_pow(double base, double exponent) {
    return exponent == 0 || base == 1 ? 1 : portable_exp(exponent * portable_log(base));
}

}  // namespace emvrp
