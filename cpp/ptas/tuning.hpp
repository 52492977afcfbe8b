// The table's tuned numbers. The complete table's answer depends on none of them.
#pragma once

namespace emvrp::ptas::tuning {

constexpr int kSubtreesPerThread = 16;

// The budgeted table.
constexpr int kNarrowest = 8;  // entries of a small cell
constexpr double kDemandClasses = 8;
constexpr double kLeastClassedDemand = 1e-9;  // of the mean mass

// For each entry of a join: pairs that are bounded, pairs that are searched, and the searches' leaves and dead ends.
constexpr int kBoundedPairs = 8;
constexpr int kSearchedPairs = 2;
constexpr int kLeaves = 64;
constexpr int kLeavesPerPair = 16;  // many pairs searched a little beat a few searched in full

// Loose ends, in typical legs of the cell.
constexpr double kOpenPenalty = 0.05;  // several ends may be counting on the same site outside
constexpr double kGuidePull = 0.3;     // taken off an end that the guide also has, and added to any other
constexpr double kLinkSlack = 0.5;     // how much a link across the dividing line may lose against two open ends
constexpr int kMostLinks = 40;         // of one end

}  // namespace emvrp::ptas::tuning
