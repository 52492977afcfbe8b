#include "bound/walks/ng_memory.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "bound/tuning.hpp"

namespace emvrp::bound {

NgMemory::NgMemory(const DeliveryView& view, int remembered)
    : colours_(view.size, 0), remembered_(view.size), links_(view.size) {
    const auto apart = [&](int a, int b) { return std::min(view.leg(a, b), view.leg(b, a)); };
    std::vector<unsigned> colour_of(view.size, 0);
    for (int stop = 1; stop < view.size; ++stop) {
        std::array<double, 64> nearest{};  // each stop takes the colour that is farthest away so far
        nearest.fill(kInfinity);
        for (int other = 1; other < stop; ++other) {
            nearest[colour_of[other]] =
                std::min({nearest[colour_of[other]], apart(stop, other), std::numeric_limits<double>::max()});
        }
        colour_of[stop] = std::ranges::max_element(nearest) - nearest.begin();
        colours_[stop] = Memory{1} << colour_of[stop];
    }
    for (int stop = 1; stop < view.size; ++stop) {
        std::vector<std::pair<double, int>> others;
        for (int other = 1; other < view.size; ++other) {
            if (other != stop) others.emplace_back(apart(stop, other), other);
        }
        const int linked = std::min(count(others), remembered + tuning::kExtraLinks);
        std::ranges::partial_sort(others, others.begin() + linked);
        for (const auto& [length, other] : std::span(others).first(linked)) {
            if (can_remember(stop, other, remembered)) remembered_[stop].push_back(other);
            connect(stop, other);
        }
    }
    update_links();
}

bool NgMemory::remembers(int stop, int other) const {
    return std::ranges::find(remembered_[stop], other) != remembered_[stop].end();
}

bool NgMemory::can_remember(int stop, int other, int most) const {
    return count(remembered_[stop]) < most &&
           std::ranges::none_of(remembered_[stop], [&](int known) { return colours_[known] == colours_[other]; });
}

void NgMemory::connect(int a, int b) {
    if (std::ranges::find(links_[a], b, &Link::other) != links_[a].end()) return;
    links_[a].push_back({b});
    links_[b].push_back({a});
}

void NgMemory::update_links() {
    // Two stops that both remember a third are linked, or a walk would slip round it between them.
    std::vector<std::vector<int>> keepers(links_.size());
    for (int stop = 1; stop < count(links_); ++stop) {
        for (const int known : remembered_[stop]) {
            connect(stop, known);
            for (const int other : keepers[known]) connect(stop, other);
            keepers[known].push_back(stop);
        }
    }
    for (int stop = 1; stop < count(links_); ++stop) {
        for (Link& link : links_[stop]) {
            link.of_other = remembers(stop, link.other) ? colours_[link.other] : 0;
            link.of_own = remembers(link.other, stop) ? colours_[stop] : 0;
            for (const int known : remembered_[stop]) link.shared |= remembers(link.other, known) ? colours_[known] : 0;
        }
    }
}

bool NgMemory::allows(const Route& walk) const {
    Memory memory = 0;
    for (int at = 1; at < count(walk); ++at) {
        const auto link = std::ranges::find(links_[walk[at - 1]], walk[at], &Link::other);
        const bool linked = link != links_[walk[at - 1]].end();
        if (linked && (memory & link->of_other) != 0) return false;
        memory = linked ? (memory & link->shared) | link->of_own : 0;
    }
    return true;
}

void NgMemory::forbid_cycles(std::span<const Route> walks, int most, int cycles) {
    std::vector<std::tuple<int, int, int>> found;  // length, walk, start
    for (int index = 0; index < count(walks); ++index) {
        std::vector<int> seen_at(links_.size(), -1);
        for (int at = 0; at < count(walks[index]); ++at) {
            int& seen = seen_at[walks[index][at]];
            if (seen >= 0) found.emplace_back(at - seen, index, seen);
            seen = at;
        }
    }
    std::ranges::sort(found);
    int forbidden = 0;
    for (const auto& [length, index, start] : found) {
        const auto cycle = std::span(walks[index]).subspan(start, length + 1);
        const auto inner = cycle.subspan(1, length - 1);
        if (forbidden == cycles) break;
        if (!std::ranges::all_of(
                inner, [&](int stop) { return remembers(stop, cycle[0]) || can_remember(stop, cycle[0], most); }))
            continue;
        bool is_new = false;
        for (int at = 1; at <= length; ++at) {
            const std::size_t before = links_[cycle[at]].size() + remembered_[cycle[at]].size();
            connect(cycle[at - 1], cycle[at]);
            if (at < length && !remembers(cycle[at], cycle[0])) remembered_[cycle[at]].push_back(cycle[0]);
            is_new = is_new || before != links_[cycle[at]].size() + remembered_[cycle[at]].size();
        }
        forbidden += is_new ? 1 : 0;
    }
    update_links();
}

}  // namespace emvrp::bound
