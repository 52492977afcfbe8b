// The bound's tuned numbers. None can make a bound false. Seconds are counted work: see effort.hpp.
#pragma once

#include <cstddef>

#include "bound/env.hpp"

namespace emvrp::bound::tuning {

constexpr double kClearlyShorter = 2;  // times as much work left as time, before the clock counts
constexpr double kTypicalLeg = 1.5;    // times the mean of each node's shortest

// Which method gets the time.
constexpr int kLargestViewMatrix = 2000;
constexpr int kLargestFlow = 300'000;
constexpr double kLeastFlowSeconds = 6e-5;
constexpr double kFlowPairSeconds = 3e-8;
constexpr double kQuickShare = 0.1;
constexpr double kLeastQuickShare = 0.02;
constexpr double kQuickRerun = 3;  // a method starts afresh, so it runs again only with so many times the time
constexpr double kFlowRerun = 2;
constexpr double kLeastRoutedCost = 1e-250;
constexpr int kLongestRouted = 25;
constexpr double kFirstTurnSeconds = 6e-5;
constexpr double kTurnPower = 2;
constexpr double kTurnGrowth = 3;
constexpr double kLeastTurnsForRoutes = 3;
constexpr double kLooseFlowShare = 0.25;
constexpr double kRoutesPerFlows = 10;
constexpr double kRoutesPerLooseFlows = 25;
constexpr int kMostTails = 3'000'000;
constexpr int kMostLabels = 1'000'000;
constexpr int kRoutesPerStop = 3;
constexpr int kLiftsWithPickups = 4;
constexpr double kWidestLayer = 1e6;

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

// Flows.
constexpr int kNearest = 12;
constexpr int kTypicalNeighbours = 3;
constexpr double kUnusualLeg = 100;
constexpr int kFirstArcs = 8;
constexpr int kMostStates = 500;
constexpr int kLargestDenseProof = 150;
constexpr double kLeastFlow = 2e-3;

namespace seconds {
constexpr double kLiftStep = 1e-9;
constexpr double kTourState = 1e-7;
constexpr double kTourStep = 1e-7;
constexpr double kExtension = 2e-8;
constexpr double kComparison = 4e-9;
constexpr double kLabel = 2e-7;
constexpr double kLabelsSetUp = 1e-6;
constexpr double kListedRoute = 3e-7;
constexpr double kListedHead = 2e-7;
constexpr double kPooledRoute = 3e-8;
constexpr double kLpChange = 3e-5;
constexpr double kCoefficient = 2e-8;
constexpr double kLpSolve = 3e-4;
constexpr double kLpEntry = 2e-8;
constexpr double kPivotRow = 1e-7;
constexpr double kPivotEntry = 1e-9;
constexpr double kPairStep = 2e-9;
constexpr double kGrowthStep = 2e-7;
constexpr double kGrowthLevel = 3e-9;
constexpr double kProofRow = 5e-9;
constexpr double kProofLevel = 3e-10;
}  // namespace seconds

}  // namespace emvrp::bound::tuning
