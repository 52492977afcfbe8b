#include "support/lanes.hpp"

#if defined(EMVRP_HAS_AVX2_KERNEL) && defined(_WIN32)
#include <intrin.h>

#include <array>
#endif

namespace emvrp {

#ifndef EMVRP_HAS_AVX2_KERNEL
Kernel fastest_kernel() { return Kernel::portable; }
#elif !defined(_WIN32)
Kernel fastest_kernel() { return __builtin_cpu_supports("avx2") ? Kernel::avx2 : Kernel::portable; }
#else
// MSVC has no __builtin_cpu_supports. The processor must have AVX2, and the system must save its wider registers.
[[gnu::target("xsave")]] Kernel fastest_kernel() {
    constexpr int osxsave_and_avx = 3 << 27;  // in ECX of leaf 1
    constexpr int avx2 = 1 << 5;              // in EBX of leaf 7
    constexpr unsigned xmm_and_ymm = 6;       // in XCR0
    const auto cpuid = [](int leaf) {
        std::array<int, 4> registers{};  // EAX to EDX
        __cpuidex(registers.data(), leaf, 0);
        return registers;
    };
    const bool has_avx2 = cpuid(0)[0] >= 7 && (cpuid(1)[2] & osxsave_and_avx) == osxsave_and_avx &&
                          (_xgetbv(0) & xmm_and_ymm) == xmm_and_ymm && (cpuid(7)[1] & avx2) != 0;
    return has_avx2 ? Kernel::avx2 : Kernel::portable;
}
#endif

}  // namespace emvrp
