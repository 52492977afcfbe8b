#include "ptas/complete/join.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <string>
#include <tuple>
#include <unordered_map>

#include "ptas/complete/recipes.hpp"
#include "support/rng.hpp"

namespace emvrp::ptas {
namespace {

// A half has five sides' worth of ends, and perhaps both ends of the tour.
constexpr std::size_t kMostParts = 5 * kMostCompleteCrossings + 2;
static_assert(kMostParts <= 64, "a recipe marks its parts in one word");

// A child's keys that differ only in their outer portals.
struct Family {
    std::vector<Ends> pattern;
    std::uint64_t shared = 0;    // a hash of the crossings of the dividing line
    std::uint64_t counters = 0;  // a byte for the tour's end, and for each arm that both children touch
    std::vector<int> keys;
    double entries = 0;
};

class Join {
public:
    Join(const FilledCell& left, const FilledCell& right, CellFiller& filler)
        : left_(left),
          right_(right),
          filler_(filler),
          dissection_(filler.sweep().dissection),
          cell_(dissection_.tree.cells[filler.cell()]),
          is_ordered_(filler.sweep().is_ordered) {
        const Portals& portals = dissection_.portals;
        const auto touches = [&](int child, int arm) {
            return std::ranges::any_of(portals.around(child), [&](int portal) { return portals.arm(portal) == arm; });
        };
        int arm = -1;
        for (const int portal : portals.around(filler.cell())) {
            if (std::exchange(arm, portals.arm(portal)) == portals.arm(portal)) continue;
            if (touches(cell_.left, arm) && touches(cell_.right, arm)) common_arms_.push_back(arm);
        }
    }

    std::vector<Step> run() {
        const std::vector<Family> lefts = families(left_, true);
        const std::vector<Family> rights = families(right_, false);
        double pairs = 0;
        for_each_match(lefts, rights,
                       [&](const Family& one, const Family& other) { pairs += one.entries * other.entries; });
        if (pairs > tuning::kPairsPerByte * dissection_.lightness.memory_limit) {
            throw LimitError("needs a join of " + std::to_string(static_cast<std::int64_t>(pairs)) +
                             " pairs of entries, too many for the memory allowed");
        }
        for_each_match(lefts, rights, [&](const Family& one, const Family& other) {
            std::array<Ends, kMostParts> pattern;
            const auto end = std::ranges::copy(other.pattern, std::ranges::copy(one.pattern, pattern.begin()).out).out;
            for_each_recipe({pattern.begin(), end}, count(one.pattern), is_ordered_,
                            [&](std::span<const Step> recipe) { follow(recipe, one, other); });
        });
        return std::move(recipes_);
    }

private:
    [[nodiscard]] bool divides(int end) const { return dissection_.portals.divides(filler_.cell(), end); }

    // Sorted by their shared crossings.
    std::vector<Family> families(const FilledCell& child, bool is_left) {
        std::vector<Family> found;
        std::unordered_multimap<std::uint64_t, int> known;
        Family own;
        for (int key = 0; key < child.keys(); ++key) {
            filler_.tick();
            describe(child.ends(key), is_left, own);
            std::uint64_t hash = own.counters;
            for (const Ends ends : own.pattern) hash = mix(hash) + std::bit_cast<std::uint64_t>(ends);
            const auto [begin, end] = known.equal_range(hash);
            auto same = std::find_if(begin, end, [&](const auto& item) {
                return found[item.second].counters == own.counters && found[item.second].pattern == own.pattern;
            });
            if (same == end) {
                same = known.emplace(hash, count(found));
                found.push_back(own);
            }
            found[same->second].keys.push_back(key);
            found[same->second].entries += child.begin(key + 1) - child.begin(key);
        }
        std::ranges::stable_sort(found, {},
                                 [](const Family& family) { return std::pair(family.shared, family.counters); });
        return found;
    }

    void describe(std::span<const Ends> key, bool is_left, Family& family) const {
        family.pattern.clear();
        family.shared = family.counters = 0;
        const auto note = [&](int end, bool is_eastward) {
            if (divides(end)) {
                family.shared = is_ordered_ ? mix(family.shared + 2ULL * end + (is_eastward ? 1 : 2))
                                            : family.shared + mix(end + 1);
                return end;
            }
            if (end == kTourEnd) ++family.counters;
            if (end < 0) return end;
            for (int at = 0; at < count(common_arms_); ++at) {
                if (common_arms_[at] == dissection_.portals.arm(end)) family.counters += std::uint64_t{256} << 8 * at;
            }
            return kOuterPortal;
        };
        for (const Ends ends : key) family.pattern.push_back({note(ends.first, !is_left), note(ends.last, is_left)});
    }

    template <class Visit>
    void for_each_match(const std::vector<Family>& lefts, const std::vector<Family>& rights, Visit visit) {
        // Adding this sets a counter's top bit just when it is over its limit.
        const std::uint64_t headroom = 0x0101010101010100ULL * (127 - dissection_.lightness.crossings) + 126;
        for (const Family& one : lefts) {
            for (const Family& other : std::ranges::equal_range(rights, one.shared, {}, &Family::shared)) {
                filler_.tick();
                if (((one.counters + other.counters + headroom) & 0x8080808080808080ULL) == 0) visit(one, other);
            }
        }
    }

    void follow(std::span<const Step> recipe, const Family& one, const Family& other) {
        bool is_used = false;
        for (const int left : one.keys) {
            const auto after_left = std::ranges::copy(left_.ends(left), parts_.begin()).out;
            for (const int right : other.keys) {
                std::ranges::copy(right_.ends(right), after_left);
                const std::span key(key_.data(), string_ends(recipe, parts_.data(), key_.data()));
                if (!is_ordered_) sort_undirected(key);
                if (ends_too_soon(key)) return;
                filler_.turn_to(key);
                is_used |= is_ordered_ ? offer_pairs(recipe, left, right) : offer_length(left, right);
            }
        }
        if (!is_used) return;
        recipes_.push_back(count(recipe));
        recipes_.insert(recipes_.end(), recipe.begin(), recipe.end());
    }

    static void sort_undirected(std::span<Ends> key) {
        for (int at = 0; at < count(key); ++at) {
            const Ends ends = undirected(key[at]);
            int to = at;
            for (; to > 0 && ends < key[to - 1]; --to) key[to] = key[to - 1];
            key[to] = ends;
        }
    }

    [[nodiscard]] bool ends_too_soon(std::span<const Ends> key) const {
        if (key.empty() || key[0] != Ends{kTourStart, kTourEnd}) return false;
        return key.size() > 1 || cell_.sites() < dissection_.size();
    }

    // Without order, a key has one entry.
    bool offer_length(int left, int right) {
        return filler_.offer(left_.cost(left) + right_.cost(right), {{left, right}, count(recipes_)});
    }

    bool offer_pairs(std::span<const Step> recipe, int left_key, int right_key) {
        const int lefts = count(left_.ends(left_key));
        bool is_used = false;
        for (int left = left_.begin(left_key); left < left_.begin(left_key + 1); ++left) {
            const Haul* own = left_.hauls(left_key, left);
            for (int right = right_.begin(right_key); right < right_.begin(right_key + 1); ++right) {
                const Haul* others = right_.hauls(right_key, right);
                std::size_t made = 0;
                Haul strung;
                for (const Step step : recipe) {
                    const int part = step / 4;
                    strung.append(part < lefts ? own[part] : others[part - lefts]);
                    if ((step & kEndsPortion) != 0) hauls_[made++] = std::exchange(strung, {});
                }
                is_used |= filler_.offer({hauls_.data(), made}, {{left, right}, count(recipes_)});
            }
        }
        return is_used;
    }

    const FilledCell& left_;
    const FilledCell& right_;
    CellFiller& filler_;
    const Dissection& dissection_;
    const Cell& cell_;
    bool is_ordered_;
    std::vector<int> common_arms_;
    std::vector<Step> recipes_;
    std::array<Ends, kMostParts> parts_{};
    std::array<Ends, kMostParts> key_{};
    std::array<Haul, kMostParts> hauls_{};
};

}  // namespace

std::vector<Step> join_children(const FilledCell& left, const FilledCell& right, CellFiller& filler) {
    return Join(left, right, filler).run();
}

}  // namespace emvrp::ptas
