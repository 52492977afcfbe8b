// Enumerates the consistent ways to concatenate the portions of two sibling cells (step 6 of Algorithm 2). Two portions
// join where they meet at a portal of the dividing line. No such portal may be left over, and no cycle may form.
//
// That depends only on a configuration's pattern: the configuration with kOuterPortal in place of each portal on the
// parent's boundary. So all configurations with one pattern share their concatenations.
#pragma once

#include <span>
#include <vector>

#include "ptas/complete/entries.hpp"

namespace emvrp::ptas {

inline constexpr int kOuterPortal = -3;

inline constexpr std::size_t kMaxParts = std::size_t{2} * kMaxPortions;
static_assert(kMaxParts <= 64, "the enumeration marks the used parts in one word");

// `parts` holds the left child's pattern, of `left_count` portions, and then the right child's. Replaces `steps` by all
// their concatenations, each with one step for each part, and returns how many there are.
int list_concatenations(Configuration parts, int left_count, bool is_ordered, std::vector<Step>& steps);

// Writes the ends of the portions that the steps make, and returns how many portions there are.
inline int concatenate_ends(std::span<const Step> steps, const PortionEnds* parts, PortionEnds* portions) {
    int portion_count = 0;
    bool starts_portion = true;
    for (const Step step : steps) {
        const PortionEnds part = parts[part_of(step)];
        if (starts_portion) portions[portion_count].first = is_reversed(step) ? part.last : part.first;
        if (ends_portion(step)) portions[portion_count++].last = is_reversed(step) ? part.first : part.last;
        starts_portion = ends_portion(step);
    }
    return portion_count;
}

// For a table without order: turns and sorts the steps, so that their portions stand as in the stored configuration.
std::vector<Step> in_canonical_order(std::span<const Step> steps, const PortionEnds* parts);

}  // namespace emvrp::ptas
