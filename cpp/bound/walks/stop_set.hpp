#pragma once

#include <array>
#include <cstdint>

#include "bound/walks/ng_memory.hpp"
#include "support/rng.hpp"

namespace emvrp::bound {

// Of nodes below 128.
struct StopSet {
    std::array<std::uint64_t, 2> words{};

    [[nodiscard]] bool has(unsigned stop) const { return (words[stop / 64] >> stop % 64 & 1U) != 0; }
    [[nodiscard]] bool meets(const StopSet& other) const {
        return ((words[0] & other.words[0]) | (words[1] & other.words[1])) != 0;
    }
    [[nodiscard]] StopSet with(unsigned stop) const {
        StopSet more = *this;
        more.words[stop / 64] |= std::uint64_t{1} << stop % 64;
        return more;
    }
    [[nodiscard]] std::uint64_t hash() const { return mix(mix(words[0]) + words[1]); }
    bool operator==(const StopSet&) const = default;
};

// The least that the DP allows for the rest of a walk that arrives at the stop, having visited these.
template <class Labels>
double completion(const NgMemory& memory, int stop, const Labels& labels, const StopSet& visited) {
    Memory clash = 0;
    for (const int other : memory.remembered(stop)) clash |= visited.has(other) ? memory.colour(other) : 0;
    for (const auto& label : labels) {
        if ((label.memory & clash) == 0) return label.value;
    }
    return kInfinity;
}

}  // namespace emvrp::bound
