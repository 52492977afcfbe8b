// The vectors of floats from which lanes.hpp makes its arithmetic, one struct for each width.
//
// Each has `Floats`, with the four compound assignments. `lower` and `raise` take the minimum and the maximum.
// `whole_as_bits` converts to integers and takes their bits as floats, and `bits_as_whole` does the reverse. Vectors
// are passed by reference, since the way to pass one by value depends on the instruction set.
#pragma once

#include <bit>
#include <cstdint>

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define EMVRP_HAS_AVX2_KERNEL
#endif

// MSVC lacks the vector extensions of gcc and clang, so it uses intrinsics. Defining EMVRP_USE_INTRINSICS makes the
// other compilers do so too, which lets them test that code.
#if !defined(__GNUC__) && !defined(__clang__) && defined(EMVRP_HAS_AVX2_KERNEL)
#define EMVRP_USE_INTRINSICS
#endif

#ifdef EMVRP_USE_INTRINSICS
#include "support/x86_intrinsics.hpp"
#endif

namespace emvrp {

struct OneFloat {
    using Floats = float;
    static void fill(Floats& x, float value) { x = value; }
    static void load(Floats& x, const float* from) { x = *from; }
    static void store(const Floats& x, float* to) { *to = x; }
    static void lower(Floats& x, const Floats& y) { x = x < y ? x : y; }
    static void raise(Floats& x, const Floats& y) { x = x > y ? x : y; }
    static void whole_as_bits(Floats& x) { x = std::bit_cast<float>(static_cast<std::int32_t>(x)); }
    static void bits_as_whole(Floats& x) { x = static_cast<float>(std::bit_cast<std::int32_t>(x)); }
};

#ifdef EMVRP_USE_INTRINSICS
using BaselineFloats = Sse2Floats;
using EightFloats = Avx2Floats;
#elif defined(__GNUC__) || defined(__clang__)
// An attribute would be dropped from a template's argument, so the vector types arrive as the members of a struct.
template <class Types>
struct VectorExtension {
    using Floats = Types::Floats;
    // Rows are read at any offset. Clang ignores an alignment that follows the type instead of the alias's name.
    static_assert(alignof(typename Types::Stored) == alignof(float));
    static void load(Floats& x, const float* from) { x = *reinterpret_cast<const Types::Stored*>(from); }
    static void store(const Floats& x, float* to) { *reinterpret_cast<Types::Stored*>(to) = x; }
    static void lower(Floats& x, const Floats& y) { x = x < y ? x : y; }
    static void raise(Floats& x, const Floats& y) { x = x > y ? x : y; }
    static void whole_as_bits(Floats& x) { x = (Floats) __builtin_convertvector(x, typename Types::Ints); }
    static void bits_as_whole(Floats& x) { x = __builtin_convertvector((typename Types::Ints)x, Floats); }
};

struct TypesOf16Bytes {
    using Floats = float __attribute__((vector_size(16)));
    using Stored [[gnu::aligned(4)]] = Floats;
    using Ints = std::int32_t __attribute__((vector_size(16)));
};
struct BaselineFloats : VectorExtension<TypesOf16Bytes> {
    static void fill(Floats& x, float value) { x = Floats{value, value, value, value}; }
};

#ifdef EMVRP_HAS_AVX2_KERNEL
struct TypesOf32Bytes {
    using Floats = float __attribute__((vector_size(32)));
    using Stored [[gnu::aligned(4)]] = Floats;
    using Ints = std::int32_t __attribute__((vector_size(32)));
};
struct EightFloats : VectorExtension<TypesOf32Bytes> {
    [[gnu::target("avx2")]] static void fill(Floats& x, float value) {
        x = Floats{value, value, value, value, value, value, value, value};
    }
};
#endif
#else
using BaselineFloats = OneFloat;
#endif

}  // namespace emvrp
