// Where a walk may go next. A state is a stop with a memory of some stops before it, to which the walk may not return,
// as in Baldacci, Mingozzi and Roberti's ng-routes. Only the states that have proved useful exist: a walk forgets as
// much as it must to fit one. Each state has a row of potentials.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bound/flows/load_view.hpp"

namespace emvrp::bound {

using Memory = std::uint32_t;  // a bit for each stop that its own can remember

struct Arc {
    int to = 0;
    double length = 0;
};

// An arc, and the state that it leads to.
struct Way {
    int arc = 0;
    int row = 0;
};

struct Junction {
    static constexpr int kStart = 0;  // the arc that comes from the depot; its length may be infinite

    [[nodiscard]] int states() const { return count(memories); }

    // Of the ways along links.
    [[nodiscard]] std::span<const std::uint16_t> ways_from(int state) const {
        return {choices.data() + first_choice[state], choices.data() + first_choice[state + 1]};
    }

    // The state that remembers the most, between these two memories. The first must be a state's.
    [[nodiscard]] int state_between(Memory least, Memory most) const;

    [[nodiscard]] std::span<const int> fees_of(int arc) const {
        return {fees.data() + first_fee[arc], fees.data() + first_fee[arc + 1]};
    }

    int row = 0;          // of its first state, which remembers nothing
    bool border = false;  // an arc comes from the other half of the stops
    std::vector<int> remembered;
    std::vector<Memory> memories;
    std::vector<int> parents;  // the state of the earlier network that each was split from, or is
    // After kStart come the links, along which memory passes. Any other leg forgets everything.
    std::vector<Arc> arcs;
    int end_of_links = 0;
    std::vector<Way> ways;  // first those along links; the rest are open to every state
    int linked_ways = 0;
    std::vector<std::uint16_t> choices;
    std::vector<int> first_choice;
    std::vector<int> fees;  // the rows of the cuts that each arc leaves and enters
    std::vector<int> first_fee;
};

// What a network is made from, for one stop.
struct Outline {
    // A state that remembers `other` as well as what `parent` does. False if there is one, or no room.
    bool split(int parent, int other);

    std::vector<int> remembered;
    std::vector<Memory> memories{0};
    std::vector<int> parents{0};
    std::vector<int> onward;  // where its arcs lead
};
using Layout = std::vector<Outline>;

class Network {
public:
    static constexpr int kSink = 0;  // the row of a route's end

    // No way forgets what it remembered in the earlier network, if there is one, so that its prices still hold.
    Network(const LoadView& view, const Layout& layout, const Network* earlier, Control& control);

    // Unless it is there already, or forbidden.
    bool add_arc(int from, int to);

    Junction& operator[](int stop) { return junctions_[stop]; }
    const Junction& operator[](int stop) const { return junctions_[stop]; }
    // The first stop of one half of the work, and the end of its stops.
    [[nodiscard]] std::pair<int, int> half(int which) const {
        return which == 0 ? std::pair(1, middle_) : std::pair(middle_, view_->size);
    }
    [[nodiscard]] int rows() const { return rows_; }
    [[nodiscard]] bool complete() const { return rows_ > 0; }  // unless the run stopped

private:
    void link(int stop, const std::vector<int>& onward);
    void list_ways(int stop, const Network* earlier);
    bool connect(int from, int to);

    const LoadView* view_;
    std::vector<Junction> junctions_;
    int rows_ = 0;
    int middle_ = 1;
};

}  // namespace emvrp::bound
