#include "bound/lagrangian/dual_value.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <memory>

#include "bound/lagrangian/cut_refunds.hpp"
#include "bound/lagrangian/tuning.hpp"
#include "support/check.hpp"

namespace emvrp::bound::lagrangian {
namespace {

void add_row(double* row, const double* other, int levels) {
    for (int level = 0; level < levels; ++level) row[level] += other[level];
}

void subtract_row(double* row, const double* other, int levels) {
    for (int level = 0; level < levels; ++level) row[level] -= other[level];
}

void take_minimum(double* row, const double* other, int levels) {
    for (int level = 0; level < levels; ++level) row[level] = other[level] < row[level] ? other[level] : row[level];
}

std::optional<KdTree> pricing_tree(const ScaledProblem& problem) {
    if (!problem.instance.distances.has_positions() || problem.size <= tuning::kMaxDensePricing) return std::nullopt;
    return KdTree(problem.instance.distances.positions());
}

// What the subproblems of all stops share.
struct PricingData {
    explicit PricingData(const Relaxation& relaxation)
        : crossing_costs(relaxation.crossing_costs<double>()),
          arrival_costs(relaxation.problem->size, relaxation.grid.width),
          tree(pricing_tree(*relaxation.problem)),
          cut_index(relaxation, tree) {
        const ScaledProblem& problem = *relaxation.problem;
        const int levels = relaxation.grid.levels();
        for (int level = 0; level < levels; ++level) masses.push_back(relaxation.grid.mass(level));
        std::fill_n(arrival_costs[0], levels, kInfinity);
        for (int stop = 1; stop < problem.size; ++stop) {
            std::copy_n(relaxation.potentials[relaxation.network[stop].first_row], levels, arrival_costs[stop]);
            for (const int cut : relaxation.cuts_containing[stop])
                add_row(arrival_costs[stop], crossing_costs[entry_row(cut)], levels);
        }
        if (!tree) return;
        const auto of_node = [&](int node) { return std::vector(arrival_costs[node], arrival_costs[node] + levels); };
        const auto merge = [&](std::vector<double> costs, const std::vector<double>& others) {
            take_minimum(costs.data(), others.data(), levels);
            return costs;
        };
        min_arrival_costs = tree->summarise(of_node, merge);
    }

    std::vector<double> masses;
    Matrix<double> crossing_costs;
    // By stop and level: the potential of the state without memory, plus the cost of entering all of the stop's cuts.
    Matrix<double> arrival_costs;
    std::optional<KdTree> tree;
    std::vector<std::vector<double>> min_arrival_costs;  // in each box of the tree
    CutIndex cut_index;
};

// To start a route at the stop counts as one more state, after the real ones. It continues like state 0.
class ExactSubproblem {
public:
    ExactSubproblem(const Relaxation& relaxation, const PricingData& data, double tolerance)
        : relaxation_(relaxation),
          problem_(*relaxation.problem),
          grid_(relaxation.grid),
          data_(data),
          levels_(grid_.levels()),
          tolerance_(tolerance),
          is_in_network_(problem_.size, 0),
          refunds_(relaxation, data.cut_index) {}

    // The stop's least reduced cost.
    double solve(int stop) {
        stop_ = stop;
        vertex_ = &relaxation_.network[stop];
        price_network();
        const double over_network = min_reduced_cost();
        return price_missing_legs(over_network) ? min_reduced_cost() : over_network;
    }

    [[nodiscard]] double rows_read() const { return rows_read_ + refunds_.rows_read; }  // the measure of work

    std::vector<std::pair<int, int>> missing_arcs;

private:
    struct MissingLeg {
        double reduced_cost;  // relative to the threshold, at the level where that is least
        int to;

        auto operator<=>(const MissingLeg&) const = default;
    };

    // Fills inward_costs_ and onward_costs_ from the arcs of the network.
    void price_network() {
        const int states = vertex_->states();
        transition_costs_.reserve(count(vertex_->transitions), grid_.width);
        onward_costs_.reserve(states + 1, grid_.width);
        inward_costs_.reserve(states + 1, grid_.width);
        arc_costs_.reserve(count(vertex_->arcs), grid_.width);
        for (int arc = 0; arc < count(vertex_->arcs); ++arc)
            relaxation_.write_arc_costs(stop_, arc, data_.crossing_costs, arc_costs_[arc]);

        double* best_shared = onward_costs_[states];  // borrows the starting state's row
        std::fill_n(best_shared, levels_, kBigM);
        for (int index = 0; index < count(vertex_->transitions); ++index) {
            const double* arc_cost = arc_costs_[vertex_->transitions[index].arc];
            const float* potential = relaxation_.potentials[vertex_->transitions[index].target_row];
            double* cost = transition_costs_[index];
            for (int level = 0; level < levels_; ++level) cost[level] = arc_cost[level] + potential[level];
            if (index >= vertex_->first_shared_transition) take_minimum(best_shared, cost, levels_);
        }
        for (int state = 0; state < states; ++state) {
            std::copy_n(best_shared, levels_, onward_costs_[state]);
            for (const int index : vertex_->transitions_from(state))
                take_minimum(onward_costs_[state], transition_costs_[index], levels_);
            for (int level = 0; level < levels_; ++level)
                inward_costs_[state][level] = -relaxation_.potentials[vertex_->first_row + state][level];
        }

        std::copy_n(onward_costs_[0], levels_, onward_costs_[states]);
        const bool can_start = vertex_->arcs[Vertex::kStartArc].length < kInfinity;
        for (int level = 0; level < levels_; ++level) {
            const double start_cost =
                arc_costs_[Vertex::kStartArc][level] + grid_.start_penalty(level) - relaxation_.route_starts.value;
            inward_costs_[states][level] = can_start ? start_cost : kBigM;
        }
        for (int state = 0; grid_.is_tour && state <= states; ++state) {
            add_row(onward_costs_[state], relaxation_.common_potential.data(), levels_);
            subtract_row(inward_costs_[state], relaxation_.common_potential.data(), levels_);
        }
        rows_read_ += count(vertex_->allowed) + 2 * count(vertex_->transitions) + 8 * states;
    }

    // A reduced cost is linear between the loads that are a whole level on arrival or on departure, so its minimum is
    // at one of those. The function also fills choice_costs_.
    double min_reduced_cost() {
        const double demand = grid_.demands[stop_];
        const int whole_demand = static_cast<int>(std::floor(demand));
        const double fraction = demand - whole_demand;
        const double curvature = relaxation_.curvature.value * parabola(demand);
        const int round_up = fraction > 0 ? 1 : 0;
        const LevelRange arrival = grid_.arrivals[stop_];
        const int first = std::max(0, arrival.lowest - whole_demand);  // the range of whole levels on departure
        const int end = std::min(levels_, arrival.highest + 1 - whole_demand - round_up);
        choice_costs_.reserve(vertex_->states() + 1, grid_.width);
        scratch_.assign(levels_, kInfinity);
        for (int state = 0; state <= vertex_->states(); ++state) {
            const double* onward = onward_costs_[state];
            const double* inward = inward_costs_[state] + whole_demand;
            double* costs = choice_costs_[state];
            std::fill_n(costs, levels_, kInfinity);
            for (int level = first; level < end; ++level) {
                const double inward_cost = (1 - fraction) * inward[level] + fraction * inward[level + round_up];
                costs[level] = onward[level] + inward_cost - curvature;
            }
            // With a whole level on arrival, the vehicle departs between `level` and the next.
            for (int level = std::max(0, first - 1); fraction > 0 && level < std::min(levels_ - 1, end); ++level) {
                const double onward_cost = fraction * onward[level] + (1 - fraction) * onward[level + 1];
                const double cost = onward_cost + inward[level + 1] + curvature;
                costs[level] = std::min(costs[level], cost);
                costs[level + 1] = std::min(costs[level + 1], cost);
            }
            take_minimum(scratch_.data(), costs, levels_);
        }
        return std::min(std::ranges::min(scratch_), problem_.skip_penalties[stop_]);
    }

    // Lowers the onward costs until no leg outside the network is cheaper. Returns false, and changes nothing, if no
    // such leg brings a choice within the tolerance of `min_cost`.
    bool price_missing_legs(double min_cost) {
        // A leg's cost is split into its length, a part for its first stop, and a part for its second.
        const std::vector<double>& common_potential = relaxation_.common_potential;
        std::vector<double> departure_costs(common_potential.begin(), common_potential.begin() + levels_);
        for (const int cut : relaxation_.cuts_containing[stop_])
            add_row(departure_costs.data(), data_.crossing_costs[exit_row(cut)], levels_);
        thresholds_.assign(levels_, -kInfinity);
        for (int state = 0; state <= vertex_->states(); ++state) {
            for (int level = 0; level < levels_; ++level) {
                const double slack = choice_costs_[state][level] - min_cost - tolerance_;
                thresholds_[level] = std::max(thresholds_[level], onward_costs_[state][level] - slack);
            }
        }
        subtract_row(thresholds_.data(), departure_costs.data(), levels_);
        best_costs_ = thresholds_;
        search_legs();
        if (missing_legs_.empty()) return false;

        std::ranges::sort(missing_legs_);
        for (int rank = 0; rank < std::min(count(missing_legs_), tuning::kNewArcsPerStop); ++rank)
            missing_arcs.emplace_back(stop_, missing_legs_[rank].to);
        for (int level = 0; level < levels_; ++level) {
            const bool is_reachable = thresholds_[level] > -kInfinity;
            best_costs_[level] = is_reachable ? best_costs_[level] + departure_costs[level] : kInfinity;
        }
        for (int state = 0; state <= vertex_->states(); ++state)
            take_minimum(onward_costs_[state], best_costs_.data(), levels_);
        return true;
    }

    // Tries every leg from the stop that may improve best_costs_.
    void search_legs() {
        missing_legs_.clear();
        refunds_.start(stop_);
        for (const Arc& arc : vertex_->arcs) is_in_network_[arc.to] = 1;
        if (data_.tree) {
            const auto can_skip = [&](int box, double squared_distance) {
                const double unscaled = problem_.instance.distances.min_length(std::sqrt(squared_distance));
                const double length = std::clamp(unscaled / problem_.length_unit, 0.0, ScaledProblem::kMaxLength);
                refunds_.enter(box);
                return !may_improve(length, data_.min_arrival_costs[box].data(), 0);
            };
            data_.tree->search(stop_, can_skip, [&](int to) { try_leg(to); });
        } else {
            for (int to = 1; to < problem_.size; ++to) try_leg(to);
        }
        if constexpr (kChecked) check_search();
        for (const Arc& arc : vertex_->arcs) is_in_network_[arc.to] = 0;
    }

    // Prices every leg of a few stops from the definition, to show that the search has pruned none that is cheaper.
    void check_search() const {
        constexpr int kCheckedStops = 8;
        if (stop_ % (1 + problem_.size / kCheckedStops) != 0) return;
        for (int to = 1; to < problem_.size; ++to) {
            const double length = problem_.length(stop_, to);
            if (is_in_network_[to] != 0 || length == kInfinity) continue;
            for (int level = 0; level < levels_; ++level) {
                double cost = data_.masses[level] * length + data_.arrival_costs[to][level];
                double magnitude = std::abs(cost);
                for (const int cut : relaxation_.cuts_containing[to]) {
                    if (!std::ranges::binary_search(relaxation_.cuts_containing[stop_], cut)) continue;
                    const Cut& common = relaxation_.cuts[cut];
                    cost -= common.entry_cost(level) + common.exit_cost(level);
                    magnitude += std::abs(common.entry_cost(level)) + std::abs(common.exit_cost(level));
                }
                EMVRP_CHECK(best_costs_[level] <= cost || agree(best_costs_[level], cost, magnitude));
            }
        }
    }

    [[nodiscard]] bool may_improve(double length, const double* arrival_costs, double further_refund) {
        ++rows_read_;
        const double* refunds = refunds_.of_box();
        for (int level = 0; level < levels_; ++level) {
            const double refund = refunds[level] + further_refund;
            if (data_.masses[level] * length + arrival_costs[level] + refund < best_costs_[level]) return true;
        }
        return false;
    }

    void try_leg(int to) {
        if (to == 0 || is_in_network_[to] != 0) return;
        const double length = problem_.length(stop_, to);
        if (length == kInfinity || !may_improve(length, data_.arrival_costs[to], refunds_.least_further(to))) return;
        double* costs = scratch_.data();
        for (int level = 0; level < levels_; ++level)
            costs[level] = data_.masses[level] * length + data_.arrival_costs[to][level];
        refunds_.add_all(to, costs);
        double gain = 0;
        for (int level = 0; level < levels_; ++level) gain = std::max(gain, thresholds_[level] - costs[level]);
        if (gain > 0) missing_legs_.push_back({.reduced_cost = -gain, .to = to});
        take_minimum(best_costs_.data(), costs, levels_);
    }

    const Relaxation& relaxation_;
    const ScaledProblem& problem_;
    const LoadGrid& grid_;
    const PricingData& data_;
    int levels_;
    double tolerance_;
    double rows_read_ = 0;

    // These describe the current stop.
    int stop_ = 0;
    const Vertex* vertex_ = nullptr;
    Matrix<double> arc_costs_, transition_costs_;
    Matrix<double> inward_costs_;  // by state and level of arrival: minus the potential, or the cost of starting
    Matrix<double> onward_costs_;  // by state and level of departure: the cheapest leg with the potential after it
    Matrix<double> choice_costs_;  // by state and level of departure: the cheapest choice that uses that onward cost
    std::vector<double> scratch_;
    // The next two are by level of departure, and leave out the stop's own part of a leg's cost.
    std::vector<double> thresholds_;   // A dearer leg brings no choice within the tolerance.
    std::vector<double> best_costs_;   // the threshold, or the cheapest missing leg so far
    std::vector<char> is_in_network_;  // by node: whether the network has the leg to it
    CutRefunds refunds_;
    std::vector<MissingLeg> missing_legs_;
};

// A bound on the rounding error of the dual value, whose terms' absolute values add up to `magnitude`. It covers the
// sum of those terms, and within each reduced cost the largest multipliers that can cancel.
double rounding_margin(const Relaxation& relaxation, double magnitude) {
    constexpr int kOperationsPerChoice = 16;
    constexpr int kOperationsPerCut = 4;
    double max_potential = 0;
    for (const float potential : std::span(relaxation.potentials[0], relaxation.potentials[relaxation.network.rows()]))
        max_potential = std::max<double>(max_potential, std::abs(potential));
    double max_common = 0;
    for (const double potential : relaxation.common_potential) max_common = std::max(max_common, std::abs(potential));
    double max_crossing = 0;
    int max_cuts = 0;
    for (const std::vector<int>& cuts : relaxation.cuts_containing) {
        double crossing = 0;
        for (const int index : cuts) {
            const Cut& cut = relaxation.cuts[index];
            crossing += cut.multiplier.value + std::abs(cut.load_multipliers.front().value) +
                        std::abs(cut.load_multipliers.back().value);
        }
        max_crossing = std::max(max_crossing, crossing);
        max_cuts = std::max(max_cuts, count(cuts));
    }
    const double per_leg_end = max_potential + max_common + std::abs(relaxation.curvature.value) + 2 * max_crossing;
    const double per_choice =
        2 * per_leg_end + std::abs(relaxation.route_starts.value) + std::abs(relaxation.route_ends.value);
    const int size = relaxation.problem->size;
    return rounding_error(kOperationsPerChoice + kOperationsPerCut * max_cuts, size * per_choice + magnitude) +
           rounding_error(size + count(relaxation.cuts), magnitude);
}

// Sets the bound and its margin, from the stops' values and the right-hand sides of the dualised constraints.
void add_up(const Relaxation& relaxation, DualValue& dual) {
    const ScaledProblem& problem = *relaxation.problem;
    double sum = 0;
    double magnitude = 0;
    const auto add = [&](double term) {
        sum += term;
        magnitude += std::abs(term);
    };
    for (int stop = 1; stop < problem.size; ++stop) {
        add(dual.stop_values[stop]);
        add(problem.other_load_costs[stop]);
    }
    for (const double multiplier : {relaxation.route_starts.value, relaxation.route_ends.value})
        add(multiplier * (multiplier > 0 ? problem.min_routes : problem.instance.vehicles));
    for (const Cut& cut : relaxation.cuts) add(cut.multiplier.value * cut.min_entries);
    if (problem.is_tour) {
        add(relaxation.common_potential_at(relaxation.grid.start_load));
        add(-relaxation.common_potential_at(relaxation.grid.end_load));
    }
    dual.margin = rounding_margin(relaxation, magnitude);
    dual.bound = std::isfinite(sum) ? sum - dual.margin : -kInfinity;
}

}  // namespace

std::optional<DualValue> evaluate_dual(const Relaxation& relaxation, double tolerance, Control& control) {
    using namespace tuning::seconds;
    const PricingData data(relaxation);
    std::vector<std::unique_ptr<ExactSubproblem>> subproblems(relaxation.network.parts());
    DualValue dual;
    dual.stop_values.assign(relaxation.problem->size, 0);
    std::atomic<bool> stopped = false;
    control.for_each(count(subproblems), [&](int part, int) {
        subproblems[part] = std::make_unique<ExactSubproblem>(relaxation, data, tolerance);
        for (auto [stop, end] = relaxation.network.stops_of(part); stop < end && !stopped; ++stop) {
            dual.stop_values[stop] = subproblems[part]->solve(stop);
            if (stop % kSlowSteps == 0 && control.stopped()) stopped = true;
        }
    });
    if (stopped) return std::nullopt;
    add_up(relaxation, dual);
    for (const auto& subproblem : subproblems) {
        std::ranges::copy(subproblem->missing_arcs, std::back_inserter(dual.missing_arcs));
        dual.seconds += subproblem->rows_read() * (kPricingRow + kPricingLevel * relaxation.grid.levels());
    }
    return dual;
}

}  // namespace emvrp::bound::lagrangian
