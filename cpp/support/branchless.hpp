// The greater and the lesser of two numbers. In the joins gcc makes std::max a jump, which is seldom predicted.
#pragma once

namespace emvrp {

[[gnu::always_inline]] inline double greater(double a, double b) {
#if defined(__GNUC__) && !defined(__clang__) && defined(__x86_64__)
    asm("maxsd %1, %0" : "+x"(a) : "xm"(b));
    return a;
#else
    return a > b ? a : b;
#endif
}

[[gnu::always_inline]] inline double lesser(double a, double b) {
#if defined(__GNUC__) && !defined(__clang__) && defined(__x86_64__)
    asm("minsd %1, %0" : "+x"(a) : "xm"(b));
    return a;
#else
    return a < b ? a : b;
#endif
}

}  // namespace emvrp
