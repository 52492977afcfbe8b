#include "ptas/complete/complete_table.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "ptas/complete/look_up_tables.hpp"
#include "support/portable_math.hpp"

namespace emvrp::ptas {
namespace {

constexpr double kCutoffTolerance = 1e-9;  // the bounds and the table add in different orders

// Throws LimitError at once if the table cannot fit. Every quarter has two whole sides with m² ways to pass from one to
// the other, and each multiset of up to r of those is an entry: there are (m² + r choose r) of them.
void require_memory_for_leaves(const Dissection& dissection) {
    const LightTourOptions& options = dissection.options;
    const double portal_pairs = static_cast<double>(options.portals_per_side) * options.portals_per_side;
    double entries = 1;
    for (int k = 1; k <= options.max_crossings; ++k) entries *= (portal_pairs + k) / k;
    options.require_memory(entries * sizeof(Origin) * (count(dissection.tree.cells) - 1));
}

ShiftResult fill_without_bounds(const Dissection& dissection, Control& control) {
    require_memory_for_leaves(dissection);
    TablePass pass{.dissection = dissection, .control = control, .is_ordered = dissection.sites.total_demand() > 0};
    return LookUpTables(pass).cheapest_tour();
}

TablePass pass_up_to(double cutoff, const Dissection& dissection, const Relaxation& relaxation, Control& control) {
    return {.dissection = dissection,
            .control = control,
            .relaxation = &relaxation,
            .cutoff = cutoff * (1 + kCutoffTolerance),
            .bytes = static_cast<std::int64_t>(relaxation.bytes())};
}

// An empty weightless vehicle drives for free, so countless tours tie, and no cutoff separates them. This breaks the
// ties with a small weight. It returns that vehicle's tour if, without the weight, the tour meets the lower bound.
std::optional<ShiftResult> fill_breaking_ties(const Sites& sites, GridPoint shift, const LightTourOptions& options,
                                              Control& control) {
    if (sites.vehicle_weight >= tuning::kTieBreakingWeights[0] * sites.total_demand()) return std::nullopt;
    const double lower_bound = Relaxation(Dissection(sites, shift, options), control).bound();
    for (const double share : tuning::kTieBreakingWeights) {
        const double added_weight = share * sites.total_demand();
        Sites heavier = sites;
        heavier.vehicle_weight += added_weight;
        const Dissection dissection(heavier, shift, options);
        const Relaxation relaxation(dissection, control);
        TablePass pass = pass_up_to(relaxation.bound(), dissection, relaxation, control);
        const LookUpTables tables(pass);
        ShiftResult result = tables.cheapest_tour();
        if (result.cost == kInfinity) break;
        result.cost -= added_weight * tables.tour_length();
        if (result.cost <= lower_bound * (1 + kCutoffTolerance)) return result;
    }
    return std::nullopt;
}

// The tables grow about exponentially with the cutoff. So this is the factor on the cutoff's last step that would have
// multiplied the work by kPassGrowth, within limits.
double step_factor(double work, double previous_work) {
    const double exponent = portable_log(work / previous_work) / portable_log(tuning::kPassGrowth);
    return 1 / std::clamp(exponent, 1 / tuning::kMaxStepFactor, tuning::kMaxStepFactor);
}

// Iterative deepening on the cost. A pass keeps every tour up to its cutoff, so the first pass that finds such a tour
// has found the cheapest. The first cutoff is the relaxation's bound, which is the optimum unless r binds. After each
// pass that fails, the relaxation is tightened with work in proportion to that pass.
ShiftResult fill_with_bounds(const Dissection& dissection, Control& control) {
    Relaxation relaxation(dissection, control);
    const double max_finite_cutoff = tuning::kMaxBoundGrowth * relaxation.bound();  // there may be no light tour at all
    const double portals = dissection.options.portals_per_side;
    const double first_step = tuning::kFirstCutoffStep * relaxation.bound() / (portals * portals);
    double cutoff = relaxation.bound();
    double step = first_step;
    double upper_bound = kInfinity;
    double previous_work = 0;  // of a pass one step below, or 0 if there was none
    while (true) {
        TablePass pass = pass_up_to(cutoff, dissection, relaxation, control);
        ShiftResult result = LookUpTables(pass).cheapest_tour();
        if (result.cost <= pass.cutoff) return result;
        upper_bound = std::min(upper_bound, result.cost);

        const auto work = static_cast<double>(pass.work);
        const double ascent_work = tuning::kMinAscentWork + tuning::kAscentWorkPerCandidate * work;
        relaxation.ascend(ascent_work);
        relaxation.count_another_side(tuning::kCountingPerAscentWork * ascent_work);
        if (relaxation.bound() > pass.cutoff) {
            cutoff = relaxation.bound();
            step = first_step;
            previous_work = 0;
        } else {
            if (previous_work > 0) step *= step_factor(work, previous_work);
            cutoff += step;
            previous_work = work;
        }
        cutoff = std::min(upper_bound, cutoff >= max_finite_cutoff ? kInfinity : cutoff);
    }
}

}  // namespace

ShiftResult fill_complete_table(const Sites& sites, GridPoint shift, const LightTourOptions& options,
                                Control& control) {
    return run_or_abort([&] {
        const Dissection dissection(sites, shift, options);
        if (sites.size() == 1) return fill_without_bounds(dissection, control);
        // At r = 1 the relaxation is too far from a light tour to prune much.
        const bool use_bounds = options.max_crossings > 1 && sites.size() <= tuning::kMaxSitesWithBounds &&
                                2 * Relaxation::bytes(dissection) <= options.memory_limit;
        if (!use_bounds) return fill_without_bounds(dissection, control);
        std::optional<ShiftResult> result = fill_breaking_ties(sites, shift, options, control);
        return result ? std::move(*result) : fill_with_bounds(dissection, control);
    });
}

}  // namespace emvrp::ptas
