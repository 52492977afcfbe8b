// The bound's tuned numbers. None can make a bound false. Seconds are counted work: see effort.hpp.
#pragma once

#include <cstddef>

namespace emvrp::bound::tuning {

constexpr double kClearlyShorter = 2;  // times as much work left as time, before the clock counts
constexpr double kTypicalLeg = 1.5;    // times the mean of each node's shortest

// Which method gets the time.
constexpr int kLargestWalk = 2000;          // stops, for the bands too
constexpr double kViewSeconds = 1e-6;       // for each pair: with less, only the quick bounds run
constexpr double kLeastBandSeconds = 6e-4;  // for each node: with less, the tree alone does better
constexpr double kQuickShare = 0.1;         // where stronger bounds follow
constexpr int kBandsPayFrom = 150;          // nodes
constexpr double kBandShare = 0.2;          // where the walks follow
constexpr double kBandShareWhenSmall = 0.05;
constexpr double kQuickRerun = 3;  // a method starts afresh, so it runs again only with so many times the time
constexpr double kBandRerun = 2.5;

// Paths and the tree.
constexpr double kLeastQuickSeconds = 1e-4;
constexpr double kPathShare = 0.25;
constexpr double kPathSeconds = 5e-9;          // for each pair
constexpr double kFreePathSeconds = 0.005;     // are always allowed
constexpr double kCheckPathSeconds = 0.02;     // where the paths only serve to see that each stop can be reached
constexpr double kShortcutSeconds = 2e-8;      // for each pair, where a plain view needs a matrix of its own,
constexpr double kThroughStopSeconds = 3e-10;  // and this more for each optional stop
constexpr double kTreeStepSeconds = 6e-7;      // for each node
constexpr double kTreeStepReserve = 1.3;       // times that is set aside
constexpr double kDenseTreeSeconds = 1.5e-8;   // for each pair
constexpr double kIndexedTreeSeconds = 1e-5;   // for each node
constexpr int kFewestTreeSteps = 5;
constexpr int kMostTreeSteps = 1000;

// Bands.
constexpr int kMostBands = 48;
constexpr double kBandsSquared = 2.5e4;     // for each second and node, if all the mass is load
constexpr int kBandNeighbours = 6;          // of each node, in the sparse graph
constexpr double kConvergedSeconds = 3e-5;  // times the nodes to the next power, and the least, are enough
constexpr double kConvergedPower = 2.2;
constexpr double kConvergedLeast = 0.01;
constexpr double kFirstCrossingPrice = 0.5;
constexpr double kFirstBandStep = 0.1;  // typical legs
constexpr double kNodeStep = 0.1;       // of that, for the prices that all of a node's legs share
constexpr double kWaitingStep = 0.2;
constexpr double kMostCrossingStep = 3;
constexpr double kProofsApart = 10;  // times a proof's own work, at least
constexpr double kMostProofs = 40;
constexpr double kBandSetUpSeconds = 1e-8;   // for each pair
constexpr double kBandStepSeconds = 4.5e-9;  // for each end of an edge, in each band
constexpr int kEndsPerNode = 3;              // that a node's own work counts as,
constexpr int kStepOverheadBands = 8;        // and the bands that the rest does
constexpr double kBandProofSeconds = 1e-9;   // for each pair, in each band
constexpr int kProofOverheadBands = 12;

// Levels.
constexpr double kMostStates = 1e6;
constexpr int kFirstTourLevels = 4;  // for each stop of a route
constexpr int kFirstFleetLevels = 8;
constexpr int kExtraLevels = 10;
constexpr double kMostLevels = 300;        // for each stop of a route
constexpr double kRoundsAtFiner = 40;      // must be affordable
constexpr double kLeastRefinement = 1.7;   // times the levels, that is tried,
constexpr double kUsefulRefinement = 1.2;  // that is kept,
constexpr double kRefinement = 4;          // as a rule,
constexpr double kRefinementToExact = 8;   // and where that loses nothing to rounding
constexpr double kDivisorSlack = 1e-6;     // of a unit, within which demands count as whole units
constexpr int kLevelsPerClock = 8;

// Whether the walks are affordable: one round's work, and how many rounds they need.
constexpr double kRoundStateSeconds = 5e-7;
constexpr double kRoundLegSeconds = 4e-10;  // for each state and node
constexpr double kRoundNodeSeconds = 3e-5;
constexpr double kFleetRounds = 8;
constexpr double kTourRounds = 20;
constexpr double kTourRoundsPerNode = 0.25;

// Prices.
constexpr double kFleetLegShare = 0.6;  // of its two shortest legs, in a stop's first price
constexpr double kSecondTrial = 0.35;   // of the way to the master's proposal
constexpr double kStepGrowth = 1.3;
constexpr double kStepShrink = 0.9;
constexpr double kLeastStep = 0.02;
constexpr double kMostStep = 100;
constexpr int kTourWalks = 100;      // drawn in a round, at most
constexpr int kExtraFleetWalks = 5;  // beyond one for every two nodes
constexpr double kWalkNoise = 0.3;   // typical legs
constexpr float kConvexity = 4;      // the weight of the master's row 0 for one vehicle
constexpr int kSweeps = 50;
constexpr int kFullSweepEvery = 10;
constexpr int kDropIdleEvery = 4;
constexpr int kColumnsPerNode = 15;  // that the master keeps,
constexpr int kExtraColumns = 500;
constexpr double kColumnOverflow = 1.25;  // once it has so many times that

// Tightening. Distances are shares of what is left between the bound and the plan.
constexpr int kTightenEvery = 3;         // rounds
constexpr double kGuessedGap = 0.03;     // of the bound, where there is no plan
constexpr double kSettledGain = 0.06;    // lately,
constexpr double kSettledPromise = 0.3;  // and still expected by the master
constexpr int kFewestRoundsToGrow = 6;
constexpr int kMostRoundsToGrow = 90;
constexpr double kIdleGain = 0.02;  // a growth that gains less is idle,
constexpr int kIdleGrowths = 4;     // and so many in a row end the walks
constexpr int kFirstMemory = 4;     // stops that each remembers
constexpr int kLargestMemory = 24;
constexpr int kMemoryGrowth = 2;
constexpr int kExtraLinks = 2;                // beyond those remembered
constexpr int kTourWalksStudied = 10;         // for cycles to forbid
constexpr int kMostLabels = 256;              // at one state
constexpr std::size_t kCrowded = 12'000'000;  // labels, after which each state keeps one

// Cuts.
constexpr int kLeastNewCuts = 10;
constexpr int kNodesPerNewCut = 5;
constexpr int kIdleCutRounds = 4;  // without a price, after which a cut is dropped
constexpr int kMostCutSeeds = 200;
constexpr int kLargestCut = 200;          // stops
constexpr double kWorthAdding = 0.03;     // entries that are lacking
constexpr double kWorthChecking = -0.5;   // for one vehicle, whose late entries do not count
constexpr double kLeastCutWeight = 1e-4;  // of a walk whose entries are counted
constexpr double kCutSizePower = 0.25;    // a larger set must lack more
constexpr double kSameCut = 0.8;          // of their stops in common

// Closing. Distances are in typical legs.
constexpr double kClosableGap = 2.5;
constexpr double kLikelyGap = 1;
constexpr double kRoundsBeforeClosing = 20;
constexpr double kRoundsWhenLikely = 5;
constexpr double kClosingBackOff = 3;  // times its last try's work, that the walks get before the next
constexpr double kFirstRaise = 0.02;   // of the limit, at least,
constexpr double kRaiseShare = 0.1;    // or this share of what closing has proven so far
constexpr double kRaiseGrowth = 1.15;
constexpr std::size_t kMostRoutes = 500'000;
constexpr std::size_t kMostKept = 20'000'000;    // states of 8 bytes each
constexpr std::size_t kWidestLayer = 2'000'000;  // 32 bytes each, twice

// The seconds of the walks' inner steps.
namespace seconds {
constexpr double kPairReset = 3e-9;
constexpr double kCutPair = 2e-9;
constexpr double kState = 1e-7;
constexpr double kKernelLeg = 3e-10;
constexpr double kLabel = 2.5e-8;
constexpr int kScannedPerLabel = 8;
constexpr double kDrawnStop = 2e-7;
constexpr double kDrawnOption = 3e-9;
constexpr double kRow = 2e-9;
constexpr double kWalkStop = 3e-8;
constexpr double kColumnEntry = 1e-8;
constexpr double kPricedColumn = 1e-8;
constexpr double kPricedEntry = 1.5e-9;
constexpr double kShiftedEntry = 2e-9;
constexpr double kCutMember = 1e-7;
constexpr double kScannedStop = 2e-9;
constexpr double kListedOption = 1e-8;
constexpr double kCoverBranch = 2e-7;
constexpr double kCoverRoute = 2e-8;
constexpr double kScannedRoute = 4e-9;
constexpr double kTourState = 3e-7;
constexpr double kTourOption = 1.5e-8;
constexpr double kTourCut = 1e-10;
}  // namespace seconds

}  // namespace emvrp::bound::tuning
