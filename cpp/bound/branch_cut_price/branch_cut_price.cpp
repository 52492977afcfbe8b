#include "bound/branch_cut_price/branch_cut_price.hpp"

#include <algorithm>
#include <unordered_set>

#include "bound/branch_cut_price/separation.hpp"
#include "bound/branch_cut_price/tuning.hpp"
#include "model/route.hpp"

namespace emvrp::bound::bcp {
namespace {

using namespace tuning;

// The cutoff is a little below the incumbent's cost, since a bound that gives up a margin for rounding can never reach
// the cost itself. It is a little above the caller's target, so that a finished search is sure to meet that.
constexpr double kBelowIncumbent = 1 - 1e-10;
constexpr double kAboveTarget = 1 + 2e-9;

// One visit to each stop, the fewest routes that the loads need, and the number of vehicles of each type.
std::vector<Constraint> root_constraints(const Instance& instance) {
    const std::vector<int> stops = sequence(1, instance.size());
    std::vector<Constraint> constraints;
    constraints.reserve(stops.size() + instance.types.size() + 1);
    for (const int stop : stops) constraints.push_back(Constraint::entering(NodeSet().with(stop), 1, 1));
    constraints.push_back(Constraint::entering(NodeSet::of(stops), min_routes_for(instance, stops), kInfinity));
    for (const VehicleType& type : instance.types) {
        if (type.count < instance.stops)
            constraints.push_back(Constraint::entering(NodeSet::of(stops), -kInfinity, type.count, type.index));
    }
    return constraints;
}

// The plan's routes, each also without one of its stops, and each stop alone. These keep the first duals sensible.
Routes initial_columns(const Instance& instance, const Routes& plan) {
    Routes columns = plan;
    for (const Route& route : plan) {
        for (int position = 0; position < count(route.stops); ++position) {
            Stops& shorter = columns.emplace_back(route).stops;
            shorter.erase(shorter.begin() + position);
            columns.push_back({.type = route.type, .stops = {route.stops[position]}});
        }
    }
    for (const int stop : unvisited_stops(instance, plan)) columns.push_back({.type = 0, .stops = {stop}});
    return columns;
}

// A guess at each stop's dual: what its route would save without it, plus a share of the rest of the route's cost. Half
// of that rest is shared by load, and half evenly.
std::vector<double> initial_duals(const Instance& instance, const Routes& plan) {
    const LoadDimension& loads = instance.load_dimensions[0];
    const auto load_of = [&](int stop) { return loads.deliveries[stop] + loads.pickups[stop]; };
    std::vector<double> duals(instance.stops);
    for (const int stop : unvisited_stops(instance, plan)) duals[stop - 1] = instance.skip_cost(stop);
    for (const auto& [type, stops] : plan) {
        const double cost = route_cost(instance, type, stops);
        double rest = cost;
        double total_load = 0;
        for (const int stop : stops) {
            Stops others = stops;
            std::erase(others, stop);
            duals[stop - 1] = std::max(0.0, cost - route_cost(instance, type, others));
            rest -= duals[stop - 1];
            total_load += load_of(stop);
        }
        for (const int stop : stops) {
            const double even_share = 1.0 / count(stops);
            const double load_share = total_load > 0 ? load_of(stop) / total_load : even_share;
            duals[stop - 1] += rest * (load_share + even_share) / 2;
        }
    }
    return duals;
}

// The arcs of the branches in which a route's coefficient depends on the order of its stops.
Arcs order_dependent_arcs(const std::vector<Constraint>& constraints, int size) {
    Arcs arcs(size);
    for (const Constraint& constraint : constraints) {
        // Any order of the same stops leaves the depot once, and enters each stop once.
        const bool crosses_around_one_node =
            constraint.to == ~constraint.from && (constraint.to.size() <= 1 || constraint.from.size() <= 1);
        if (!constraint.is_branch || crosses_around_one_node) continue;
        for (int from = 0; from < size; ++from) {
            if (constraint.from.has(from)) arcs[from] = arcs[from] | constraint.to;
        }
    }
    return arcs;
}

}  // namespace

BranchCutAndPrice::BranchCutAndPrice(const Instance& instance, const Routes& plan,
                                     std::unique_ptr<LinearProgram> program, Methods methods, double offset,
                                     Control& control)
    : instance_(instance.tabulated(kInfinity)),
      methods_(methods),
      offset_(offset),
      incumbent_(plan),
      incumbent_cost_(plan_cost(instance, plan)),
      master_(instance_, incumbent_cost_, std::move(program)),
      pricer_(instance_, plan, incumbent_cost_, methods.memory, control),
      brancher_(instance_) {
    open_nodes_.push_back({.constraints = root_constraints(instance_),
                           .routes = initial_columns(instance_, plan),
                           .box_centre = initial_duals(instance_, plan),
                           .candidates = pricer_.initial_candidates()});
    first_cut_row_ = count(open_nodes_.front().constraints);
}

double BranchCutAndPrice::bound() const {
    double bound = std::min(cutoff_, given_up_bound_);
    for (const Node& node : open_nodes_) bound = std::min(bound, node.bound);
    return bound;
}

// `plan` may be infeasible, as a rounded LP solution often is.
void BranchCutAndPrice::update_incumbent(const Routes& plan) {
    const double cost = visits_no_stop_twice(instance_, plan) ? plan_cost(instance_, plan) : kInfinity;
    if (cost < incumbent_cost_) {
        incumbent_ = plan;
        incumbent_cost_ = cost;
    }
    cutoff_ = std::min(cutoff_, kBelowIncumbent * incumbent_cost_);
}

void BranchCutAndPrice::improve(const Routes& plan, double target, Effort& effort) {
    cutoff_ = std::min(cutoff_, kAboveTarget * target);
    update_incumbent(plan);
    while (!open_nodes_.empty() && !effort.exhausted()) {
        const auto lowest = std::ranges::min_element(
            open_nodes_, {}, [](const Node& node) { return std::pair(node.bound, node.lp_objective); });
        Node node = std::move(*lowest);
        open_nodes_.erase(lowest);
        if (node.bound < cutoff_ && process(std::move(node), effort) == Outcome::interrupted) return;
        fit_tree_into_memory();
        effort.control().report_bound(bound() + offset_);
    }
}

// Loads the node into the master and solves it. Only an interrupted node is opened again.
BranchCutAndPrice::Outcome BranchCutAndPrice::process(Node node, Effort& effort) {
    master_.load(std::exchange(node.constraints, {}), std::exchange(node.routes, {}), effort);
    const Outcome outcome = solve(node, effort);
    if (outcome == Outcome::failed) given_up_bound_ = std::min(given_up_bound_, node.bound);
    if (outcome == Outcome::interrupted) store_open(std::move(node));
    return outcome;
}

// Strengthens the node for as long as that pays, and then branches.
BranchCutAndPrice::Outcome BranchCutAndPrice::solve(Node& node, Effort& effort) {
    double tolerance = kConvergenceTolerance;
    int weak_rounds = 0;
    while (true) {
        const Outcome outcome = generate_columns(node, tolerance, effort);
        if (outcome != Outcome::converged) return outcome;
        update_incumbent(master_.rounded_solution());
        if (node.bound >= cutoff_) return Outcome::pruned;
        effort.control().report_bound(std::min(bound(), node.bound) + offset_);

        const double gain = master_.objective() - node.lp_objective;
        node.lp_objective = master_.objective();
        if (gain < kTailingOffGain * (cutoff_ - master_.objective())) ++weak_rounds;

        // Cuts cost little once there is a pool, so they then get another chance.
        const bool had_pool = node.has_pool();
        fix_by_reduced_cost(node, effort);
        const bool has_new_pool = !had_pool && node.has_pool();
        if (has_new_pool) weak_rounds = 0;

        const bool strengthened = strengthen(node, weak_rounds < kTailingOffRounds, effort);
        if (strengthened || has_new_pool) {
            remove_excluded_columns(node.candidates);
            continue;
        }
        if (branch(node, effort)) return Outcome::branched;

        // There is nothing to branch on, so only column generation to the very end can still close the node.
        if (tolerance == 0) return effort.exhausted() ? Outcome::interrupted : Outcome::failed;
        tolerance = 0;
    }
}

// Adds columns until the Lagrangian bound is near the master's objective: within `tolerance` times the gap.
BranchCutAndPrice::Outcome BranchCutAndPrice::generate_columns(Node& node, double tolerance, Effort& effort) {
    const int wanted = 1 + instance_.stops / kStopsPerWantedColumn;
    const int columns_kept = kColumnsKeptPerStop * instance_.size();
    double radius = node.has_pool() ? kInfinity : kBoxRadius * incumbent_cost_ / instance_.stops;
    master_.set_box(node.box_centre, radius);
    while (!effort.exhausted()) {
        if (!master_.solve(effort)) return effort.exhausted() ? Outcome::interrupted : Outcome::failed;
        if (count(master_.routes()) > 2 * columns_kept) master_.keep_cheapest_routes(columns_kept);
        const int added = price(node, wanted, effort);
        if (node.bound >= cutoff_) return Outcome::pruned;

        // Duals that price out few columns are nearly optimal within the box, so the box moves there and grows.
        const bool found_few = added < wanted;
        const bool has_bound = lagrangian_bound_ > -kInfinity;
        if (found_few || has_bound) node.box_centre = master_.stop_duals();
        if (master_.box_is_binding()) {
            if (found_few) {
                radius *= kBoxGrowth;
                master_.set_box(node.box_centre, radius);
            }
            continue;
        }

        if (added == 0 && !has_bound) {
            // Exact pricing ran out of labels. It could have more only if the time was what limited them.
            return effort.left() < kMaxLabels * kSecondsPerLabel ? Outcome::interrupted : Outcome::failed;
        }
        if (added == 0 || master_.objective() - lagrangian_bound_ < tolerance * (cutoff_ - master_.objective()))
            return Outcome::converged;
    }
    return Outcome::interrupted;
}

// Prices ever more thoroughly, until the master has the wanted number of new columns. Returns their number, in which a
// forbidden cycle counts as one, since that too is progress.
int BranchCutAndPrice::price(Node& node, int wanted, Effort& effort) {
    std::vector<PricingLevel> levels;
    if (!node.has_pool()) {
        levels = {{.heuristic_threshold = 0, .sparse = true},
                  {.heuristic_threshold = kHeuristicThreshold * incumbent_cost_ / instance_.stops, .sparse = true},
                  {.heuristic_threshold = 0, .sparse = false}};
        if (!master_.box_is_binding()) levels.push_back({.heuristic_threshold = kInfinity, .sparse = true});
    }
    // Labelling exactly is not worth its time for duals that the box still holds back.
    if (node.has_pool() || !master_.box_is_binding()) levels.emplace_back();

    const Duals duals = master_.duals();
    int added = 0;
    for (const PricingLevel& level : levels) {
        const PricingResult result =
            pricer_.price(duals, node.candidates, level, master_.reduced_cost_tolerance(), effort);
        lagrangian_bound_ = result.bound;
        node.bound = std::max(node.bound, result.bound);
        added += master_.add_routes(result.columns, effort);
        if (result.forbade_cycle) ++added;
        if (added >= wanted) break;
    }
    return added;
}

// A route whose reduced cost is at least the cutoff less the Lagrangian bound is in no plan below the cutoff. Finding
// those routes by labelling is slow, so it is repeated only when that gap has shrunk.
void BranchCutAndPrice::fix_by_reduced_cost(Node& node, Effort& effort) {
    const double gap = cutoff_ - lagrangian_bound_ + rounding_error(instance_.size(), cutoff_);
    const double max_gap = node.has_pool() ? kInfinity : kFixAgain * node.gap_at_fixing;
    if (!(gap < max_gap)) return;
    if (!node.has_pool() && effort.left() < kPricingsForFixing * pricer_.last_exact_seconds()) return;
    node.gap_at_fixing = gap;

    int max_enumerated_labels = 0;
    if (gap < kEnumerateAgain * node.gap_at_enumeration && gap < kMaxEnumerationGap * cutoff_ / instance_.stops) {
        node.gap_at_enumeration = gap;
        max_enumerated_labels =
            static_cast<int>(std::min<double>(methods_.max_labels, effort.left() / kSecondsPerEnumeratedLabel));
    }
    pricer_.fix_by_reduced_cost(master_.duals(), gap, order_dependent_arcs(master_.constraints(), instance_.size()),
                                max_enumerated_labels, node.candidates, effort);
}

// Forbids the cycles in the fractional solution, and adds the cuts that it violates. Returns whether it did either.
bool BranchCutAndPrice::strengthen(const Node& node, bool with_cuts, Effort& effort) {
    const FractionalSolution solution = master_.solution();
    bool forbade_cycle = false;
    for (const auto& [route, value] : solution) {
        if (pricer_.neighbourhoods().forbid_cycles(route->stops)) forbade_cycle = true;
    }
    if (!with_cuts || !methods_.cuts) return forbade_cycle;

    std::vector<Constraint> cuts = separate_capacity_cuts(instance_, solution, instance_.size() / 2, effort);

    // Subset-row cuts weaken dominance and so slow the labelling down. With a pool they are cheap, even at full memory.
    int max_in_master = kMaxSubsetRowCutsWithPool;
    int max_per_round = kSubsetRowCutsPerRoundWithPool;
    if (!node.has_pool()) {
        max_in_master = pricer_.last_exact_seconds() > kSlowPricing ? 0 : kMaxSubsetRowCuts;
        max_per_round = kSubsetRowCutsPerRound;
    }
    const auto in_master = std::ranges::count(master_.constraints(), Constraint::Kind::subset_row, &Constraint::kind);
    const int max_new = std::min(max_in_master - static_cast<int>(in_master), max_per_round);
    if (max_new > 0 && count(cuts) < kFewCapacityCuts) {
        const bool limited_memory = !node.has_pool();
        std::ranges::copy(separate_subset_row_cuts(instance_, solution, max_new, limited_memory, effort),
                          std::back_inserter(cuts));
    }

    if (cuts.empty() && !forbade_cycle) return false;
    master_.remove_slack_cuts(first_cut_row_);
    master_.add_constraints(cuts, effort);
    return true;
}

// Removes from the master the routes that pricing could no longer generate.
void BranchCutAndPrice::remove_excluded_columns(const CandidateRoutes& candidates) {
    if (!candidates.pool) {
        master_.remove_routes_if([&](const Route& route) {
            return !candidates.has_arcs_of(route) || !pricer_.neighbourhoods().allows(route.stops);
        });
        return;
    }
    const RoutePool& pool = *candidates.pool;
    std::unordered_set<std::uint64_t> excluded;
    for (const Route& route : master_.routes()) excluded.insert(route_hash(route.type, route.stops));
    for (int route = 0; route < pool.size(); ++route) excluded.erase(route_hash(pool.type(route), pool.stops(route)));
    master_.remove_routes_if(
        [&](const Route& route) { return excluded.contains(route_hash(route.type, route.stops)); });
}

// Opens two children of the node. Returns false if the LP solver fails, or if its solution is integral.
bool BranchCutAndPrice::branch(const Node& node, Effort& effort) {
    master_.set_box(node.box_centre, kInfinity);
    if (!master_.solve(effort)) return false;
    update_incumbent(master_.rounded_solution());
    const int tries = node.has_pool() ? kStrongBranchingCandidatesWithPool : kStrongBranchingCandidates;
    const auto branches = brancher_.choose(master_, tries, cutoff_, effort);
    if (!branches) return false;
    master_.remove_slack_cuts(first_cut_row_);
    for (const Constraint& constraint : *branches) {
        store_open(node);
        open_nodes_.back().constraints.push_back(constraint);
    }
    return true;
}

// Adds the node to the open ones, with the master's present rows and its best columns.
void BranchCutAndPrice::store_open(Node node) {
    master_.keep_cheapest_routes(kColumnsStoredPerStop * instance_.size());
    node.constraints = master_.constraints();
    node.routes = master_.routes();
    node.bytes = bytes_of(node.constraints, node.routes, node.box_centre);
    for (const Route& route : node.routes) node.bytes += bytes_of(route.stops);
    for (const Arcs& arcs : node.candidates.arcs) node.bytes += bytes_of(arcs);
    open_nodes_.push_back(std::move(node));
}

// The nodes with the highest bounds are given up, since they are the last that the overall bound could reach.
void BranchCutAndPrice::fit_tree_into_memory() {
    const auto tree_bytes = [&] {
        std::size_t bytes = 0;
        for (const Node& node : open_nodes_) {
            bytes += node.bytes;
            if (node.has_pool()) bytes += node.candidates.pool->bytes() / node.candidates.pool.use_count();
        }
        return static_cast<double>(bytes);
    };
    while (count(open_nodes_) > 1 && tree_bytes() > kTreeShare * methods_.memory) {
        const auto highest = std::ranges::max_element(open_nodes_, {}, &Node::bound);
        given_up_bound_ = std::min(given_up_bound_, highest->bound);
        open_nodes_.erase(highest);
    }
}

}  // namespace emvrp::bound::bcp
