// Baldacci, Mingozzi and Roberti's ng-routes: a walk may not return to a stop that it has remembered all the
// way.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bound/delivery_view.hpp"

namespace emvrp::bound {

// A memory is a 64-bit mask. Each stop has one of 64 colours, and those that one stop can remember all
// differ.
using Memory = std::uint64_t;

class NgMemory {
public:
    // Memory passes only along these legs. Any other leg forgets everything, which can only weaken the bound.
    struct Link {
        int other = 0;
        Memory shared = 0;    // stops that both ends can remember
        Memory of_other = 0;  // the other end, if this one can remember it
        Memory of_own = 0;    // this end, if the other can
    };

    NgMemory(const DeliveryView& view, int remembered);

    [[nodiscard]] std::span<const Link> links(int stop) const { return links_[stop]; }
    [[nodiscard]] const std::vector<int>& remembered(int stop) const { return remembered_[stop]; }
    [[nodiscard]] Memory colour(int stop) const { return colours_[stop]; }
    [[nodiscard]] bool allows(const Route& walk) const;

    // Makes the stops on the walks' short cycles remember where each began, up to `most` apiece and `cycles`
    // in all.
    void forbid_cycles(std::span<const Route> walks, int most, int cycles);

private:
    [[nodiscard]] bool remembers(int stop, int other) const;
    [[nodiscard]] bool can_remember(int stop, int other, int most) const;
    void connect(int a, int b);
    void update_links();

    std::vector<Memory> colours_;
    std::vector<std::vector<int>> remembered_;
    std::vector<std::vector<Link>> links_;
};

}  // namespace emvrp::bound
