#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "support/rng.hpp"

namespace emvrp::bound {

// Of stops or of cuts.
template <int Words>
struct BitSet {
    static constexpr int kSize = 64 * Words;

    [[nodiscard]] bool has(unsigned item) const { return (words[item / 64] >> item % 64 & 1U) != 0; }
    void add(unsigned item) { words[item / 64] |= std::uint64_t{1} << item % 64; }
    [[nodiscard]] BitSet with(unsigned item) const {
        BitSet more = *this;
        more.add(item);
        return more;
    }
    [[nodiscard]] bool any() const {
        std::uint64_t all = 0;
        for (const std::uint64_t word : words) all |= word;
        return all != 0;
    }
    [[nodiscard]] bool meets(const BitSet& other) const { return (*this & other).any(); }
    [[nodiscard]] bool within(const BitSet& other) const { return !meets(~other); }
    [[nodiscard]] int size() const {
        int items = 0;
        for (const std::uint64_t word : words) items += std::popcount(word);
        return items;
    }
    [[nodiscard]] std::uint64_t hash() const {
        std::uint64_t all = 0;
        for (const std::uint64_t word : words) all = mix(all + word);
        return all;
    }

    template <class Visit>
    void for_each(const Visit& visit) const {
        for (int at = 0; at < Words; ++at) {
            for (std::uint64_t rest = words[at]; rest != 0; rest &= rest - 1) visit(64 * at + std::countr_zero(rest));
        }
    }

    template <class Items>
    static BitSet of(const Items& items) {
        BitSet set;
        for (const auto item : items) set.add(item);
        return set;
    }

    friend BitSet operator~(BitSet set) {
        for (std::uint64_t& word : set.words) word = ~word;
        return set;
    }
    friend BitSet operator&(BitSet one, const BitSet& other) {
        for (int at = 0; at < Words; ++at) one.words[at] &= other.words[at];
        return one;
    }
    friend BitSet operator|(BitSet one, const BitSet& other) {
        for (int at = 0; at < Words; ++at) one.words[at] |= other.words[at];
        return one;
    }
    friend BitSet operator^(BitSet one, const BitSet& other) {
        for (int at = 0; at < Words; ++at) one.words[at] ^= other.words[at];
        return one;
    }
    bool operator==(const BitSet&) const = default;

    std::array<std::uint64_t, Words> words{};
};

using NodeSet = BitSet<4>;

}  // namespace emvrp::bound
