// Branch-cut-and-price over the set partitioning formulation, after Fukasawa et al. (2006) and Pecin, Pessoa, Poggi and
// Uchoa (2017), adapted to costs that depend on the load. It keeps every rule, and keeps its tree between calls.
//
// Nodes are taken in the order of their bounds. Each goes through rounds of
//  1. column generation, between the restricted master (master.hpp) and the pricing (pricer.hpp, labelling.hpp);
//  2. reduced-cost fixing, and route enumeration once the gap is small (route_pool.hpp);
//  3. larger ng-neighbourhoods (ng_neighbourhoods.hpp), and capacity and subset-row cuts (separation.hpp);
// until the cuts tail off, and then it branches (branching.hpp).
//
// A node's bound is never the LP's objective. It is the Lagrangian bound of an exact and complete pricing, which holds
// for any duals. So neither the LP solver's tolerances nor its errors can make it false, and the work can stop at any
// time. The overall bound is the least of the cutoff and the bounds of the nodes that are open or were given up.
#pragma once

#include <vector>

#include "bound/branch_cut_price/branching.hpp"
#include "bound/branch_cut_price/pricer.hpp"
#include "bound/methods.hpp"

namespace emvrp::bound {

inline constexpr int kMaxBranchCutPriceStops = NodeSet::kSize - 1;  // in the whole problem
inline constexpr Support kBranchCutPriceSupport = kPartialRouteSupport;

namespace bcp {

class BranchCutAndPrice {
public:
    // `plan` is the first incumbent. It must be feasible, and have a positive cost. The offset is added to the bounds
    // in the progress reports.
    BranchCutAndPrice(const Instance& instance, const Routes& plan, std::unique_ptr<LinearProgram> program,
                      Methods methods, double offset, Control& control);

    // Takes `plan` as the incumbent if it is better. Then it works until the bound reaches `target` or the incumbent's
    // cost, or the effort is spent.
    void improve(const Routes& plan, double target, Effort& effort);

    [[nodiscard]] double bound() const;
    [[nodiscard]] bool is_finished() const { return open_nodes_.empty(); }
    [[nodiscard]] const Routes& best_plan() const { return incumbent_; }

private:
    struct Node {
        double bound = 0;
        double lp_objective = 0;              // the last of its own, or its parent's
        std::vector<Constraint> constraints;  // These and the routes are in the master while the node is being solved.
        Routes routes;
        std::vector<double> box_centre;  // a dual for each stop
        CandidateRoutes candidates;
        double gap_at_fixing = kInfinity;       // the absolute gap when fixing was last tried
        double gap_at_enumeration = kInfinity;  // and when enumeration was
        std::size_t bytes = 0;                  // while it is open, without the pool, which nodes may share

        [[nodiscard]] bool has_pool() const { return candidates.pool != nullptr; }
    };

    enum class Outcome : std::uint8_t {
        converged,  // Column generation has ended, with a bound below the cutoff.
        pruned,
        branched,
        interrupted,  // The effort is spent, so the node stays open.
        failed,       // More time would not help, so the node is given up.
    };

    void update_incumbent(const Routes& plan);
    Outcome process(Node node, Effort& effort);
    Outcome solve(Node& node, Effort& effort);
    Outcome generate_columns(Node& node, double tolerance, Effort& effort);
    int price(Node& node, int wanted, Effort& effort);
    void fix_by_reduced_cost(Node& node, Effort& effort);
    bool strengthen(const Node& node, bool with_cuts, Effort& effort);
    void remove_excluded_columns(const CandidateRoutes& candidates);
    bool branch(const Node& node, Effort& effort);
    void store_open(Node node);
    void fit_tree_into_memory();

    Instance instance_;
    Methods methods_;
    double offset_;
    Routes incumbent_;
    double incumbent_cost_;
    double cutoff_ = kInfinity;          // Plans that cost this much or more are ruled out of the search.
    double given_up_bound_ = kInfinity;  // the least bound of the nodes that failed, or did not fit into memory
    RestrictedMaster master_;
    Pricer pricer_;
    Brancher brancher_;
    int first_cut_row_ = 0;
    double lagrangian_bound_ = 0;  // of the last pricing, or minus infinity if that proved nothing
    std::vector<Node> open_nodes_;
};

}  // namespace bcp
}  // namespace emvrp::bound
