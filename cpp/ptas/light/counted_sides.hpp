// The few sides on which the relaxation keeps the limit of r crossings exactly, as in the decremental state-space
// relaxation of Righini and Salani (2008). A tally holds a number of crossings for each of them, as the digits of an
// integer in base r + 1. Tallies can therefore be added and subtracted, as long as no digit leaves its range.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "ptas/dissection.hpp"

namespace emvrp::ptas {

using Tally = int;
using TallySet = std::uint32_t;  // tally t is bit t

inline TallySet only(Tally tally) { return TallySet{1} << static_cast<unsigned>(tally); }

template <class Visit>
void for_each_tally(TallySet tallies, Visit visit) {
    for (; tallies != 0; tallies &= tallies - 1) visit(std::countr_zero(tallies));
}

template <class Predicate>
bool any_tally(TallySet tallies, Predicate holds) {
    for (; tallies != 0; tallies &= tallies - 1) {
        if (holds(std::countr_zero(tallies))) return true;
    }
    return false;
}

class CountedSides {
public:
    static constexpr int kMaxTallies = 32;

    // At first no side is counted, and the only tally is 0.
    explicit CountedSides(const Dissection& dissection)
        : base_(dissection.options.max_crossings + 1), units_(dissection.side_count(), 0), within_{only(0)} {}

    [[nodiscard]] int tally_count() const { return count(within_); }
    [[nodiscard]] Tally full() const { return tally_count() - 1; }  // r crossings of each side

    // The tally of one crossing of the side, which is 0 if the side is not counted.
    [[nodiscard]] Tally unit(int side) const { return units_[side]; }
    // The tallies that have no digit above that of `limit`.
    [[nodiscard]] TallySet within(Tally limit) const { return within_[limit]; }
    [[nodiscard]] bool fits(Tally tally, Tally limit) const { return (within(limit) & only(tally)) != 0; }

    [[nodiscard]] bool has_room() const { return tally_count() * base_ <= kMaxTallies; }
    void add(int side) {
        const int unit = units_[side] = tally_count();
        for (Tally tally = unit; tally < unit * base_; ++tally) {
            const auto top_digit = static_cast<unsigned>(tally - tally % unit);
            within_.push_back(within_[tally - unit] | within_[tally % unit] << top_digit);
        }
    }

private:
    int base_;
    std::vector<Tally> units_;
    std::vector<TallySet> within_;
};

}  // namespace emvrp::ptas
