#include "ptas/complete/join.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <string>
#include <utility>

#include "ptas/complete/concatenations.hpp"
#include "support/rng.hpp"

namespace emvrp::ptas {
namespace {

// Counters are packed into the bytes of a word, so that one addition checks them all. The lowest byte counts the ends
// of the tour, of which one is allowed. Each higher byte counts the crossings of one side, of which r are allowed.
using PackedCounts = std::uint64_t;
constexpr PackedCounts kOneTourEnd = 1;
constexpr PackedCounts kOneOnEachSide = 0x0101010101010100ULL;
constexpr PackedCounts kTopBits = 0x8080808080808080ULL;
constexpr int kMaxCount = 127;
static_assert(2 * kMaxParts <= kMaxCount, "all the ends of a join's parts fit into one counter");

// Adding this fills each byte up to 127 at its limit, so its top bit is set exactly if it is over the limit.
PackedCounts headroom_for(int max_crossings) {
    return kOneOnEachSide * std::max(0, kMaxCount - max_crossings) + kOneTourEnd * (kMaxCount - 1);
}

// The configurations of one child that have the same pattern and the same counts.
struct Group {
    std::uint64_t line_hash = 0;  // of the crossings of the dividing line
    PackedCounts counts = 0;
    std::size_t pattern_offset = 0;
    int portion_count = 0;
    int first_key = -1;
    int entry_count = 0;
};

struct GroupedTable {
    [[nodiscard]] Configuration pattern(const Group& group) const {
        return {patterns.data() + group.pattern_offset, static_cast<std::size_t>(group.portion_count)};
    }

    std::vector<Group> groups;  // sorted by line_hash
    std::vector<PortionEnds> patterns;
    std::vector<int> next_key;  // in the same group, or -1
};

// Puts each portion in its canonical direction, and sorts them by insertion, since they are few.
void make_canonical(std::span<PortionEnds> configuration) {
    for (int portion = 0; portion < count(configuration); ++portion) {
        const PortionEnds ends = undirected(configuration[portion]);
        int position = portion;
        for (; position > 0 && ends < configuration[position - 1]; --position) {
            configuration[position] = configuration[position - 1];
        }
        configuration[position] = ends;
    }
}

class TableJoin {
public:
    TableJoin(const CellTable& left, const CellTable& right, CellFiller& filler)
        : left_(left),
          right_(right),
          filler_(filler),
          dissection_(filler.pass().dissection),
          cell_(dissection_.tree.cells[filler.cell()]),
          is_ordered_(filler.pass().is_ordered) {
        classify_ends();
        left_groups_ = group_by_pattern(left_, true);
        right_groups_ = group_by_pattern(right_, false);
    }

    std::vector<Step> run() {
        double pairs = 0;
        for_each_match([&](const Group& left, const Group& right) {
            pairs += static_cast<double>(left.entry_count) * right.entry_count;
        });
        if (pairs > tuning::kMaxPairsPerByte * dissection_.options.memory_limit) {
            throw LimitError("needs a join of " + std::to_string(static_cast<std::int64_t>(pairs)) +
                             " pairs of entries, too many for the memory allowed");
        }
        std::array<PortionEnds, kMaxParts> patterns;
        std::vector<Step> steps;
        for_each_match([&](const Group& left, const Group& right) {
            const auto after_left = std::ranges::copy(left_groups_.pattern(left), patterns.begin()).out;
            const std::span parts(patterns.begin(), std::ranges::copy(right_groups_.pattern(right), after_left).out);
            const int concatenations = list_concatenations(parts, left.portion_count, is_ordered_, steps);
            for (int index = 0; index < concatenations; ++index) {
                join_groups({steps.data() + index * parts.size(), parts.size()}, left, right);
            }
        });
        return std::move(used_steps_);
    }

private:
    // What the end of a portion adds to a group.
    struct EndClass {
        int in_pattern = kOuterPortal;
        PackedCounts counts = 0;
    };

    EndClass& class_of(int end) { return end_classes_[end - kTourEnd]; }  // kTourEnd is the lowest end

    void classify_ends() {
        end_classes_.resize(count(dissection_.portal_locations()) - kTourEnd);
        class_of(kTourStart) = {.in_pattern = kTourStart};
        class_of(kTourEnd) = {.in_pattern = kTourEnd, .counts = kOneTourEnd};
        // Of the left child's portals, the loop below leaves only those of the dividing line with their numbers.
        for (const int portal : dissection_.portals_around(cell_.left)) class_of(portal).in_pattern = portal;

        // A side needs a counter only if both children touch it, since each keeps the limit by itself.
        const auto touches = [&](int child, int side) {
            return std::ranges::any_of(dissection_.portals_around(child),
                                       [&](int portal) { return dissection_.side_of(portal) == side; });
        };
        int side = -1;
        PackedCounts one_crossing = kOneTourEnd;
        bool needs_counter = false;
        for (const int portal : dissection_.portals_around(filler_.cell())) {
            if (dissection_.side_of(portal) != side) {
                side = dissection_.side_of(portal);
                needs_counter = touches(cell_.left, side) && touches(cell_.right, side);
                one_crossing <<= 8U;
            }
            class_of(portal) = {.in_pattern = kOuterPortal, .counts = needs_counter ? one_crossing : 0};
        }
    }

    GroupedTable group_by_pattern(const CellTable& child, bool is_left) {
        GroupedTable grouped;
        grouped.next_key.resize(child.key_count());
        std::vector<int> slots(std::bit_ceil(2 * grouped.next_key.size() + 1), -1);  // a hash table of groups
        for (int key = child.key_count() - 1; key >= 0; --key) {
            filler_.count_work();
            const Group candidate = new_group(child.configuration(key), is_left, grouped.patterns);
            const Configuration pattern = grouped.pattern(candidate);
            const auto matches = [&](int index) {
                const Group& group = grouped.groups[index];
                return candidate.counts == group.counts && std::ranges::equal(pattern, grouped.pattern(group));
            };
            const std::uint64_t counts_hash = (candidate.counts * kGoldenGamma) >> 40U;
            const std::size_t slot = find_slot(slots, hash_of(pattern) ^ counts_hash, matches);
            if (slots[slot] < 0) {
                slots[slot] = count(grouped.groups);
                grouped.groups.push_back(candidate);
            } else {
                grouped.patterns.resize(candidate.pattern_offset);
            }
            Group& group = grouped.groups[slots[slot]];
            grouped.next_key[key] = std::exchange(group.first_key, key);
            group.entry_count += child.end(key) - child.begin(key);
        }
        std::ranges::sort(grouped.groups, {},
                          [](const Group& group) { return std::pair(group.line_hash, group.first_key); });
        return grouped;
    }

    // An empty group for the configuration, whose pattern is appended to `patterns`.
    Group new_group(Configuration configuration, bool is_left, std::vector<PortionEnds>& patterns) {
        Group group{.pattern_offset = patterns.size(), .portion_count = count(configuration)};
        const auto add_end = [&](int end, bool is_rightward) {
            const auto [in_pattern, counts] = class_of(end);
            group.counts += counts;
            if (in_pattern < 0) return in_pattern;
            if (is_ordered_) {  // the children must agree on the sequence of crossings, with their directions
                group.line_hash = (group.line_hash + 2ULL * end + (is_rightward ? 1 : 2)) * kGoldenGamma;
            } else {  // they must agree only on the multiset of portals
                group.line_hash += mix(end + 1);
            }
            return in_pattern;
        };
        for (const PortionEnds ends : configuration) {
            patterns.push_back({.first = add_end(ends.first, !is_left), .last = add_end(ends.last, is_left)});
        }
        return group;
    }

    // Calls visit(left, right) for the groups that have the same line_hash and together keep every limit.
    template <class Visit>
    void for_each_match(Visit visit) {
        const PackedCounts headroom = headroom_for(dissection_.options.max_crossings);
        auto first_match = right_groups_.groups.begin();
        const auto end = right_groups_.groups.end();
        for (const Group& left : left_groups_.groups) {
            while (first_match != end && first_match->line_hash < left.line_hash) ++first_match;
            filler_.count_work();
            for (auto right = first_match; right != end && right->line_hash == left.line_hash; ++right) {
                if (((left.counts + right->counts + headroom) & kTopBits) != 0) continue;
                filler_.count_work();
                visit(left, *right);
            }
        }
    }

    // Applies one concatenation to every pair of configurations, and stores it if an entry that it made was kept.
    void join_groups(std::span<const Step> steps, const Group& left, const Group& right) {
        bool is_used = false;
        for (int left_key = left.first_key; left_key >= 0; left_key = left_groups_.next_key[left_key]) {
            const auto after_left = std::ranges::copy(left_.configuration(left_key), parts_.begin()).out;
            for (int right_key = right.first_key; right_key >= 0; right_key = right_groups_.next_key[right_key]) {
                std::ranges::copy(right_.configuration(right_key), after_left);
                const std::span configuration(ends_.data(), concatenate_ends(steps, parts_.data(), ends_.data()));
                if (!is_ordered_) make_canonical(configuration);
                if (closes_tour_early(configuration)) return;  // and so do the groups' other pairs
                filler_.select(configuration);
                is_used |=
                    is_ordered_ ? offer_ordered(steps, left_key, right_key) : offer_unordered(left_key, right_key);
            }
        }
        if (is_used) used_steps_.insert(used_steps_.end(), steps.begin(), steps.end());
    }

    // A portion from the tour's start to its end must be the only one, and must serve every site.
    [[nodiscard]] bool closes_tour_early(Configuration configuration) const {
        if (configuration.empty() || configuration[0] != PortionEnds{kTourStart, kTourEnd}) return false;
        return configuration.size() > 1 || cell_.site_count() < dissection_.sites.size();
    }

    [[nodiscard]] Origin origin_of(int left_entry, int right_entry) const {
        return {.children = {left_entry, right_entry}, .choice = count(used_steps_)};
    }

    // Without order, each key has one entry, which has the key's number.
    bool offer_unordered(int left, int right) {
        return filler_.offer_unordered(left_.cost(left) + right_.cost(right), origin_of(left, right));
    }

    bool offer_ordered(std::span<const Step> steps, int left_key, int right_key) {
        const int left_count = count(left_.configuration(left_key));
        bool is_used = false;
        for (int left = left_.begin(left_key); left < left_.end(left_key); ++left) {
            const PortionTotals* left_totals = left_.totals(left_key, left);
            for (int right = right_.begin(right_key); right < right_.end(right_key); ++right) {
                const PortionTotals* right_totals = right_.totals(right_key, right);
                std::size_t portion_count = 0;
                PortionTotals portion;
                for (const Step step : steps) {
                    const int part = part_of(step);
                    portion.append(part < left_count ? left_totals[part] : right_totals[part - left_count]);
                    if (ends_portion(step)) totals_[portion_count++] = std::exchange(portion, {});
                }
                is_used |= filler_.offer_ordered({totals_.data(), portion_count}, origin_of(left, right));
            }
        }
        return is_used;
    }

    const CellTable& left_;
    const CellTable& right_;
    CellFiller& filler_;
    const Dissection& dissection_;
    const Cell& cell_;
    bool is_ordered_;
    std::vector<EndClass> end_classes_;
    GroupedTable left_groups_;
    GroupedTable right_groups_;
    std::vector<Step> used_steps_;

    // The candidate that is being made.
    std::array<PortionEnds, kMaxParts> parts_{};
    std::array<PortionEnds, kMaxParts> ends_{};
    std::array<PortionTotals, kMaxParts> totals_{};
};

}  // namespace

std::vector<Step> join_children(const CellTable& left, const CellTable& right, CellFiller& filler) {
    return TableJoin(left, right, filler).run();
}

}  // namespace emvrp::ptas
