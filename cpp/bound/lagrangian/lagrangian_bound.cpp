#include "bound/lagrangian/lagrangian_bound.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "bound/lagrangian/separation.hpp"
#include "bound/lagrangian/tuning.hpp"
#include "support/portable_math.hpp"

namespace emvrp::bound::lagrangian {

using namespace tuning;

LagrangianBound::LagrangianBound(const ScaledProblem& problem, StopPairs edges, Kernel kernel)
    : problem_(problem),
      edges_(std::move(edges)),
      kernel_(kernel),
      slowdown_(1 + kSlowdown * portable_log(std::max(1.0, problem.size / kCachedStops)) / std::numbers::ln10),
      flows_(problem.size) {}

LagrangianBound::LagrangianBound(const LagrangianBound& parent, const Branch& branch)
    : LagrangianBound(parent.problem_, {}, parent.kernel_) {
    relaxation_.emplace(*parent.relaxation_);
    relaxation_->grid.arrivals[branch.stop] = branch.arrival;
    ascent_.emplace(*relaxation_, kernel_);
    rng_ = parent.rng_;
    stage_ = kBranchStage;
    temperature_ = kBranchTemperature;
    is_branch_ = true;
}

void LagrangianBound::improve(Effort& effort, const Callback& callback) {
    if (is_finished_ || effort.exhausted()) return;
    Run run{.effort = effort, .callback = callback};
    if (is_branch_) {
        cool(1 + static_cast<int>(kBranchCooling * affordable_iterations(effort)), run);
        if (!run.is_over) start_next_stage(run);
        cool_finally(run);
        return;
    }
    time_ratio_ = std::clamp(effort.left() / problem_.size / kReferenceSeconds, kMinTimeRatio, kMaxTimeRatio);
    if (!relaxation_) {
        start_first_stage(run);
    } else if (!is_last_stage() && affordable_iterations(effort) > kFinalReserve * kStageIterations) {
        iterate(/*record_flows=*/true, run);
        if (!run.is_over) start_next_stage(run);
    }
    run_stages(run);
}

// The temperature at which the present stage ends.
double LagrangianBound::stage_temperature() const {
    return kStageTemperature * portable_pow(time_ratio_, kStageTemperaturePower) /
           portable_pow(stage_ + 1, kStageDecayPower);
}

// The grid is chosen to weaken the bound about as much as the smoothing does.
LoadGrid LagrangianBound::stage_grid() const {
    const LoadGrid coarsest(problem_, kLanes);
    const double per_degree = problem_.is_tour ? kTourSpacing : kFleetSpacing;
    const double spacing = stage_temperature() * per_degree / portable_pow(time_ratio_, kSpacingPower);
    const double vectors = std::ceil(coarsest.spacing * coarsest.max_level / spacing / kLanes);
    return {problem_, kLanes * static_cast<int>(std::clamp<double>(vectors, 1, kMaxLevelVectors))};
}

bool LagrangianBound::is_last_stage() const {
    const double potentials = static_cast<double>(relaxation_->network.rows()) * relaxation_->grid.width;
    return stage_ >= kLastStage || potentials > kMaxPotentials;
}

double LagrangianBound::iteration_seconds() const {
    using namespace seconds;
    double per_level = kCut * count(relaxation_->cuts);
    for (int stop = 1; stop < problem_.size; ++stop) {
        const Vertex& vertex = relaxation_->network[stop];
        per_level += kStop + kState * vertex.states() + kTransition * count(vertex.transitions) +
                     kAllowedTransition * count(vertex.allowed) + kCrossing * count(vertex.crossings);
    }
    return kIteration + slowdown_ * per_level * relaxation_->grid.width;
}

double LagrangianBound::affordable_iterations(const Effort& effort) const {
    return effort.left() / (kIterationOverhead * iteration_seconds());
}

void LagrangianBound::start_first_stage(Run& run) {
    Network network(problem_, initial_network(problem_, edges_), nullptr, run.effort.control());
    run.is_over = !network.complete();
    if (run.is_over) return;
    Relaxation relaxation(problem_, LoadGrid(problem_, kLanes), std::move(network));
    relaxation.guess_multipliers();
    adopt(std::move(relaxation), run);
    temperature_ = kInitialTemperature * portable_pow(time_ratio_, kInitialTemperaturePower);
}

// The last iteration must have recorded its flows.
void LagrangianBound::start_next_stage(Run& run) {
    Control& control = run.effort.control();
    NetworkSpec spec = pruned_network(*relaxation_, flows_);
    const CycleSearch search{.temperature = temperature_, .stage = stage_, .growth = is_branch_ ? kBranchGrowth : 1};
    run.effort.spend(slowdown_ * forbid_cycles(spec, *relaxation_, ascent_->outflows(), search, rng_, control));
    Network network(problem_, spec, &relaxation_->network, control);
    run.is_over = !network.complete();
    if (run.is_over) return;
    temperature_ = std::max(temperature_, kReheating * stage_temperature());
    ++stage_;
    Relaxation relaxation(problem_, is_branch_ ? relaxation_->grid : stage_grid(), std::move(network));
    relaxation.inherit_multipliers(*relaxation_, control);
    adopt(std::move(relaxation), run);
    evaluate(run);
}

void LagrangianBound::adopt(Relaxation relaxation, Run& run) {
    ascent_.reset();
    dual_value_.reset();
    relaxation_ = std::move(relaxation);
    ascent_.emplace(*relaxation_, kernel_);
    run.effort.spend(kBuildIterations * iteration_seconds());
}

void LagrangianBound::run_stages(Run& run) {
    const int iterations = 2 + static_cast<int>(kStageIterations * portable_pow(problem_.size, kIterationsSizePower) *
                                                portable_pow(time_ratio_, kIterationsTimePower));
    while (!run.is_over && !is_last_stage() && affordable_iterations(run.effort) > kFinalReserve * iterations) {
        cool(iterations, run);
        if (!run.is_over) start_next_stage(run);
    }
    if (run.is_over) return;
    const double max_final_seconds = kMaxFinalCooling * iterations * iteration_seconds();
    is_finished_ = is_last_stage() && run.effort.left() > max_final_seconds;
    Effort final_effort = run.effort.at_most(is_finished_ ? max_final_seconds : kInfinity);
    Run final_run{.effort = final_effort, .callback = run.callback};
    cool_finally(final_run);
}

// Cools geometrically to the stage's temperature. Cuts are separated halfway between two evaluations.
void LagrangianBound::cool(int iterations, Run& run) {
    const double factor = portable_pow(stage_temperature() / temperature_, 1.0 / iterations);
    const int min_period = stage_ == 0 ? kFirstEvaluationPeriod : kEvaluationPeriod;
    const int period = std::max(min_period, iterations / kMaxEvaluations);
    for (int remaining = iterations - 1; remaining >= 0 && !run.is_over; --remaining) {
        temperature_ *= factor;
        const bool separates = remaining % period == period / 2;
        iterate(/*record_flows=*/separates || remaining == 0, run);
        if (separates && !run.is_over) separate(run);
        if (remaining > 0 && remaining % period == 0 && !run.is_over) evaluate(run);
    }
}

// Cools as far as the rest of the effort allows, and ends with an evaluation.
void LagrangianBound::cool_finally(Run& run) {
    const double iterations = std::max(1.0, affordable_iterations(run.effort));
    const double initial = temperature_;
    const double lowest = std::min(stage_temperature() / 2, kFinalTemperature / iterations);
    const double total_seconds = run.effort.left();
    const int period = static_cast<int>(std::max<double>(kFinalEvaluationPeriod, iterations / kMaxEvaluations));
    for (int iteration = 1; !run.is_over; ++iteration) {
        const double seconds_left = std::max(0.0, run.effort.left() - 2 * evaluation_seconds_);
        const double share_left = total_seconds > 0 ? seconds_left / total_seconds : 0;
        const bool is_last = share_left <= 2 / iterations;
        const bool separates = !is_last && iteration % period == period / 2 && share_left > kLastSeparation;
        const bool evaluates = is_last || (iteration % period == 0 && share_left > kLastEvaluation);
        temperature_ = lowest * portable_pow(initial / lowest, portable_pow(share_left, kFinalCoolingPower));
        iterate(/*record_flows=*/separates || is_last, run);
        if (separates && !run.is_over) separate(run);
        if (evaluates && !run.is_over) evaluate(run);
        if (is_last) break;
    }
}

void LagrangianBound::iterate(bool record_flows, Run& run) {
    dual_value_.reset();
    run.is_over = !ascent_->iterate(temperature_, run.effort.control(), record_flows ? &flows_ : nullptr);
    run.effort.spend(iteration_seconds());
}

void LagrangianBound::separate(Run& run) {
    const double min_multiplier = kInactiveCut * temperature_;
    run.effort.spend(slowdown_ * update_cuts(*relaxation_, flows_, min_multiplier, rng_, run.effort.control()));
}

void LagrangianBound::evaluate(Run& run) {
    const double left_before = run.effort.left();
    dual_value_ = evaluate_dual(*relaxation_, kMissingArcTolerance * temperature_, run.effort.control());
    run.is_over = !dual_value_ || run.callback(dual_value_->bound);
    if (!dual_value_) return;
    run.effort.spend(slowdown_ * dual_value_->seconds);
    evaluation_seconds_ = left_before < kInfinity ? left_before - run.effort.left() : 0;
    for (const auto& [from, to] : dual_value_->missing_arcs) relaxation_->add_arc(from, to);
}

// The smoothed flows give each stop a distribution of loads on arrival. By Otsu's rule (1979), we split at the level
// with the greatest variance between its two sides. The variance of a stop that is far from its neighbours counts more.
std::optional<std::array<Branch, 2>> LagrangianBound::choose_branches() const {
    std::optional<std::array<Branch, 2>> best;
    double best_score = -1;
    for (int stop = 1; stop < problem_.size; ++stop) {
        const auto [lowest, highest] = relaxation_->grid.arrivals[stop];
        const Vertex& vertex = relaxation_->network[stop];
        std::vector<double> arrivals(flows_[stop][Vertex::kStartArc], flows_[stop][Vertex::kStartArc + 1]);
        double mean = 0;
        for (int level = lowest; level <= highest; ++level) {
            for (int state = 0; state < vertex.states(); ++state)
                arrivals[level] += ascent_->outflows()[vertex.first_row + state][level];
            mean += level * arrivals[level];
        }
        double remoteness = kMinRemoteness;
        for (const int neighbour : problem_.nearest[stop].first(std::min(kRemotenessNeighbours, problem_.size - 1)))
            remoteness += std::min(problem_.length(stop, neighbour), ScaledProblem::kMaxLength);
        double share_below = 0;
        double moment_below = 0;
        for (int level = lowest + 1; level < highest; ++level) {
            share_below += arrivals[level - 1];
            moment_below += (level - 1) * arrivals[level - 1];
            const double deviation = mean * share_below - moment_below;
            const double score =
                remoteness * deviation * deviation / std::max(kMinFlow, share_below * (1 - share_below));
            if (score > best_score) {
                best_score = score;
                best = std::array{Branch{.stop = stop, .arrival = {lowest, level}},
                                  Branch{.stop = stop, .arrival = {level, highest}}};
            }
        }
    }
    return best;
}

}  // namespace emvrp::bound::lagrangian
