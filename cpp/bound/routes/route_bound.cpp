#include "bound/routes/route_bound.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "bound/routes/separation.hpp"
#include "bound/tuning.hpp"
#include "model/route.hpp"

namespace emvrp::bound {
namespace {

constexpr double kSameCost = 1 - 1e-10;
constexpr double kPastTarget = 1 + 2e-9;

std::vector<Constraint> first_constraints(const Instance& instance) {
    const std::vector<int> stops = sequence(1, instance.size());
    std::vector<Constraint> constraints;
    constraints.reserve(stops.size() + instance.types.size() + 1);
    for (const int stop : stops) constraints.push_back(Constraint::entering(NodeSet().with(stop), 1, 1));
    constraints.push_back(Constraint::entering(NodeSet::of(stops), fewest_routes(instance, stops), kInfinity));
    for (const VehicleType& type : instance.types) {
        if (type.count < instance.stops) constraints.push_back(Constraint::entering(NodeSet::of(stops), -kInfinity, type.count, type.index));
    }
    return constraints;
}

// The plan's routes, each also without one of its stops, and each stop alone, which keeps the first prices sensible.
Trips first_routes(const Instance& instance, const Trips& plan) {
    Trips routes = plan;
    for (const Trip& trip : plan) {
        for (int at = 0; at < count(trip.stops); ++at) {
            Route& fewer = routes.emplace_back(trip).stops;
            fewer.erase(fewer.begin() + at);
            routes.push_back({trip.type, {trip.stops[at]}});
        }
    }
    for (const int stop : left_out(instance, plan)) routes.push_back({0, {stop}});
    return routes;
}

// What leaving each stop out would save, and a share of the rest of its route's cost by its load.
std::vector<double> first_prices(const Instance& instance, const Trips& plan) {
    std::vector<double> prices(instance.stops);
    for (const int stop : left_out(instance, plan)) prices[stop - 1] = instance.skip_cost(stop);
    for (const auto& [type, stops] : plan) {
        const double cost = trip_cost(instance, type, stops);
        const auto load = [&](int stop) { return instance.holds[0].deliveries[stop] + instance.holds[0].pickups[stop]; };
        double rest = cost;
        double loads = 0;
        for (const int stop : stops) {
            Route fewer = stops;
            std::erase(fewer, stop);
            rest -= prices[stop - 1] = std::max(0.0, cost - trip_cost(instance, type, fewer));
            loads += load(stop);
        }
        for (const int stop : stops) prices[stop - 1] += rest * ((loads > 0 ? load(stop) / loads : 1.0 / count(stops)) + 1.0 / count(stops)) / 2;
    }
    return prices;
}

Arcs branched_legs(const std::vector<Constraint>& constraints, int size) {
    Arcs legs(size);
    for (const Constraint& constraint : constraints) {
        // The order of a route's stops does not change whether it starts, or visits one of them.
        const bool by_order = constraint.to != ~constraint.from || (constraint.to.size() > 1 && constraint.from.size() > 1);
        for (int from = 0; constraint.branch && by_order && from < size; ++from) {
            if (constraint.from.has(from)) legs[from] = legs[from] | constraint.to;
        }
    }
    return legs;
}

}  // namespace

RouteBound::RouteBound(const Instance& instance, const Trips& plan, std::unique_ptr<LinearProgram> program)
    : instance_(instance.tabulated(kInfinity)),
      plan_(plan),
      plan_cost_(plan_cost(instance, plan)),
      master_(instance_, plan_cost_, std::move(program)),
      pricer_(instance_, plan, plan_cost_),
      brancher_(instance_) {
    open_.push_back({0, 0, 0, first_constraints(instance_), first_routes(instance_, plan), first_prices(instance_, plan), pricer_.all_candidates()});
    permanent_ = count(open_[0].constraints);
}

double RouteBound::bound() const {
    double bound = std::min(cutoff_, stuck_);
    for (const Node& node : open_) bound = std::min(bound, node.bound);
    return bound;
}

bool RouteBound::is_closed() const { return bound() >= kSameCost * plan_cost_; }

void RouteBound::take(const Trips& plan) {
    const double cost = visits_no_stop_twice(instance_, plan) ? plan_cost(instance_, plan) : kInfinity;
    if (cost < plan_cost_) std::tie(plan_, plan_cost_) = std::pair(plan, cost);
    cutoff_ = std::min(cutoff_, kSameCost * plan_cost_);
}

void RouteBound::improve(const Trips& plan, double target, Effort& effort) {
    cutoff_ = std::min(cutoff_, kPastTarget * target);
    take(plan);
    Duo duo(effort.control());
    while (!open_.empty() && !effort.exhausted()) {
        const auto lowest = std::ranges::min_element(open_, {}, [](const Node& node) { return std::pair(node.bound, node.estimate); });
        Node node = std::move(*lowest);
        open_.erase(lowest);
        if (node.bound < cutoff_) solve(std::move(node), duo, effort);
        effort.control().report_bound(bound());
    }
}

// Adds routes until none has a negative reduced cost. It searches with more care, or moves the box, only when it finds few.
RouteBound::Outcome RouteBound::converge(Node& node, Duo& duo, Effort& effort) {
    const int few = 1 + instance_.stops / P("FEW", 4);
    double reach = P("BOX", 0.05) * plan_cost_ / instance_.stops;
    master_.box_in(node.centres, node.candidates.pool ? kInfinity : reach);
    const double stop_cost = plan_cost_ / instance_.stops;
    while (!effort.exhausted()) {
        if (!master_.solve(effort)) return effort.exhausted() ? Outcome::stopped : Outcome::stuck;
        const int roomy = P("COLS", 8) * instance_.size();
        if (count(master_.routes()) > 2 * roomy) master_.keep_cheapest_routes(roomy);
        const Tariff tariff = master_.tariff();
        int added = 0;
        const std::array searches{Search{0, true}, Search{P("LW1", 0.5) * stop_cost, true}, Search{P("LW2", 0) * stop_cost, false}, Search{kInfinity, true}, Search()};
        for (const Search& own : std::span(searches).subspan(node.candidates.pool ? searches.size() - 1 : 0)) {
            const Priced priced = pricer_.price(tariff, node.candidates, own, master_.tolerance(), duo, effort);
            node.bound = std::max(node.bound, proven_ = priced.bound);
            added += master_.add_routes(priced.routes, effort);
            LOG(3, "   %.3f obj %.5f care %d added %d boxed %d bound %.5f\n", effort.control().elapsed(), master_.objective() / plan_cost_, (int)(&own - searches.data()), added, master_.is_boxed_in(), proven_ / plan_cost_);
            if (added >= few || (&own - searches.data() >= P("BOXS", 2) && master_.is_boxed_in())) break;
        }
        if (node.bound >= cutoff_) return Outcome::pruned;
        if (added < few || proven_ > -kInfinity) node.centres = master_.stop_prices();
        if (master_.is_boxed_in()) {
            if (added < few) master_.box_in(node.centres, reach *= P("BOXG", 1.3));
            continue;
        }
        if (added == 0 && proven_ == -kInfinity) return effort.exhausted() ? Outcome::stopped : Outcome::stuck;
        if (added == 0 || master_.objective() - proven_ < P("CONV", 0.03) * (cutoff_ - master_.objective())) return Outcome::open;
    }
    return Outcome::stopped;
}

void RouteBound::narrow(Node& node, Duo& duo, Effort& effort) {
    const double margin = cutoff_ - proven_ + rounding_error(instance_.size(), cutoff_);
    const bool was_listed = node.candidates.pool != nullptr;
    if (!(margin < (was_listed ? kInfinity : P("NARROW", 0.85) * node.narrowed_at))) return;
    if (!was_listed && effort.left() < P("NARW", 10) * pricer_.last_seconds()) return;
    node.narrowed_at = margin;
    const bool lists = margin < P("RELIST", 0.75) * node.unlisted_at && margin < P("LISTGAP", 3) * cutoff_ / instance_.stops;
    const int heads = static_cast<int>(std::min(P("HEADS", 3e5), P("HEADSH", 0.2) * effort.left() / 1e-6));
    if (lists) node.unlisted_at = margin;
    pricer_.narrow(master_.tariff(), margin, branched_legs(master_.constraints(), instance_.size()), lists ? heads : 0, node.candidates, duo, effort);
}

bool RouteBound::tighten(const Node& node, Effort& effort) {
    const Mixture mixture = master_.mixture();
    const bool listed = node.candidates.pool != nullptr;
    bool learnt = false;
    for (const auto& [trip, weight] : mixture) learnt = pricer_.forbid_cycles(trip->stops) || learnt;
    std::vector<Constraint> cuts = capacity_cuts(instance_, mixture, instance_.size() / 2, effort);
    const auto subsets = std::ranges::count(master_.constraints(), Constraint::Kind::pairs, &Constraint::kind);
    const bool slow = pricer_.last_seconds() > P("SLOW", 0.15);
    const int room = static_cast<int>((listed ? P("PSUB", 200) : slow ? 0 : P("LSUB", 120)) - subsets);
    if (room > 0 && count(cuts) < P("RCFEW", 4)) {
        const int wanted = std::min<int>(room, listed ? P("PADD", 50) : P("LADD", 30));
        std::ranges::copy(subset_cuts(instance_, mixture, wanted, !listed, effort), std::back_inserter(cuts));
    }
    if (cuts.empty() && !learnt) return false;
    master_.remove_idle_cuts(permanent_);
    master_.add_constraints(cuts, effort);
    return true;
}

void RouteBound::shelve(Node node) {
    master_.keep_cheapest_routes(P("KEEP", 6) * instance_.size());
    node.constraints = master_.constraints();
    node.routes = master_.routes();
    open_.push_back(std::move(node));
}

bool RouteBound::branch(const Node& node, Effort& effort) {
    master_.box_in(node.centres, kInfinity);
    if (!master_.solve(effort)) return false;
    const int tries = node.candidates.pool ? P("PTRY", 5) : P("LTRY", 15);
    const auto sides = brancher_.choose(master_, tries, cutoff_, effort);
    if (!sides) return false;
    master_.remove_idle_cuts(permanent_);
    for (const Constraint& side : *sides) {
        shelve(node);
        open_.back().constraints.push_back(side);
        ++open_.back().depth;
    }
    return true;
}

void RouteBound::solve(Node node, Duo& duo, Effort& effort) {
    master_.load(std::exchange(node.constraints, {}), std::exchange(node.routes, {}), effort);
    std::unordered_set<std::uint64_t> pooled;
    const auto remove_ruled_out = [&] {
        const Pool* pool = node.candidates.pool.get();
        if (!pool) return master_.remove_routes([&](const Trip& trip) { return !node.candidates.allows(trip) || !pricer_.allows(trip.stops); });
        pooled.clear();
        for (const Trip& trip : master_.routes()) pooled.insert(hash_of(trip));
        for (int route = 0; route < pool->size(); ++route) pooled.erase(hash_of(pool->trip(route)));
        master_.remove_routes([&](const Trip& trip) { return pooled.contains(hash_of(trip)); });
    };
    Outcome outcome = Outcome::open;
    for (int idle = 0; (outcome = converge(node, duo, effort)) == Outcome::open;) {
        Trips rounded;
        for (const auto& [trip, weight] : master_.mixture()) {
            if (weight > 0.5) rounded.push_back(*trip);
        }
        take(rounded);
        if (node.bound >= cutoff_) return;
        effort.control().report_bound(std::min(bound(), node.bound));
        const double gain = master_.objective() - std::exchange(node.estimate, master_.objective());
        idle += gain < (node.candidates.pool ? P("PTAIL", 0.05) : P("LTAIL", 0.04)) * (cutoff_ - master_.objective()) ? 1 : 0;
        const bool was_listed = node.candidates.pool != nullptr;
        narrow(node, duo, effort);
        const bool now_listed = !was_listed && node.candidates.pool;
        int arcs = 0;
        for (auto& a : node.candidates.arcs) for (auto& s : a) arcs += s.size();
        LOG(2, "%.2fs %.2fw d%d open %d gap %.3f rows %d cols %d price %.3f arcs %d pool %d\n", effort.control().elapsed(), effort.spent(), node.depth, count(open_), 100 * (plan_cost_ / node.bound - 1), count(master_.constraints()) - permanent_, count(master_.routes()), pricer_.last_seconds(), arcs, node.candidates.pool ? node.candidates.pool->size() : -1);
        if (now_listed) idle = 0;
        const bool tightened = idle < P("IDLES", 2) && tighten(node, effort);
        if (!tightened && !now_listed) {
            if (branch(node, effort)) return;
            outcome = effort.exhausted() ? Outcome::stopped : Outcome::stuck;
            break;
        }
        remove_ruled_out();
    }
    if (outcome == Outcome::stuck) stuck_ = std::min(stuck_, node.bound);
    if (outcome == Outcome::stopped) shelve(std::move(node));
}

}  // namespace emvrp::bound
