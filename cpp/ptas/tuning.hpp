// The tuned constants of the scheme. Those of the exact methods affect only time and memory, never the cheapest light
// tour. Those of the beam search also affect its tour.
#pragma once

#include <array>

namespace emvrp::ptas::tuning {

constexpr int kSubtreesPerThread = 16;

// The Lagrangian relaxation.
constexpr int kMassLevels = 5;                 // masses at which shortest paths are computed
constexpr double kFirstTargetGap = 0.1;        // Polyak's step aims this share above the best bound
constexpr double kMinTargetGap = 1e-3;         // below this, the ascent has converged
constexpr int kStepsBeforeHalving = 6;         // steps without a gain, after which the target gap is halved
constexpr double kDeflection = 0.6;            // the weight of the last direction in the next
constexpr double kMaxBoundGrowth = 4;          // the factor by which the bound may rise in one ascent
constexpr double kOperationsPerCrossing = 30;  // of Dijkstra's algorithm, for each portal of a side

// The best-first search. Its cutoff lies above the lower bound by a share of what that has gained on the relaxation,
// plus a share of the bound itself.
constexpr double kFirstLabelBudget = 1e5;
constexpr double kLabelBudgetGrowth = 4;
constexpr double kAscentWorkPerLabel = 200;
constexpr double kSearchMarginOfGain = 0.5;
constexpr double kSearchMarginOfBound = 2e-3;

// The complete table.
constexpr int kMaxSitesWithBounds = 21;
constexpr double kMinAscentWork = 1e7;
constexpr double kAscentWorkPerCandidate = 2000;
constexpr double kCountingPerAscentWork = 30;  // counting a side gains far more than the ascent does
constexpr double kFirstCutoffStep = 0.02;      // of the bound, at m = 1; a detour to a portal shrinks with m squared
constexpr double kPassGrowth = 3;              // later steps aim at so many times the work of the last pass
constexpr double kMaxStepFactor = 2;
inline constexpr std::array kTieBreakingWeights{1e-4, 1e-6};  // as shares of the total demand
constexpr int kMaxCompletionSteps = 2048;  // after these, the completion bound keeps the entry undecided
constexpr double kMaxPairsPerByte = 2;     // of the memory limit; a larger join is refused before it starts

// The beam search.
constexpr int kMinBeamWidth = 8;
constexpr double kDemandClasses = 8;        // portions whose demands fall into one class count as alike
constexpr double kMinClassedDemand = 1e-9;  // of the mean mass; a cell with less demand has one class
constexpr int kBoundedPairsPerEntry = 8;    // pairs of entries that a join bounds, for each entry of its beam
constexpr int kSearchLeavesPerEntry = 64;   // leaves of the matching searches, likewise

// A join searches by length alone. With a guide the ranking is more accurate, so the join gives it more candidates.
struct JoinEffort {
    int pairs_per_entry;  // pairs of entries that are searched, for each entry of the beam
    int leaves_per_pair;  // it is better to search many pairs a little than a few in full
    double link_slack;    // the mean legs by which a link between the children may exceed its endpoints' exit costs
};
constexpr JoinEffort kUnguidedEffort{.pairs_per_entry = 2, .leaves_per_pair = 16, .link_slack = 0.5};
constexpr JoinEffort kGuidedEffort{.pairs_per_entry = 8, .leaves_per_pair = 10, .link_slack = 4};

// The ranking.
constexpr double kSkewReward = 0.3;
constexpr double kSkewOnset = 15;          // in sites; the reward is quadratic in a smaller skew, and then linear
constexpr double kCheaperEndWeight = 0.8;  // for a portion whose two ends the guide visits at different times
constexpr double kMinLocalMass = 0.05;     // of the mean mass

// Exit costs, in mean legs of the cell.
constexpr double kExitPenalty = 0.05;  // several endpoints may count on the same site outside
constexpr double kGuideBonus = 0.4;    // taken off where the guide also leaves the cell, and added elsewhere
constexpr int kMaxLinksPerEndpoint = 40;

}  // namespace emvrp::ptas::tuning
