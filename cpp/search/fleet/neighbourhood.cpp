#include "search/fleet/neighbourhood.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "model/segment.hpp"
#include "search/fleet/construction.hpp"
#include "search/fleet/tuning.hpp"

namespace emvrp::search::fleet {
namespace {

// The leg must be the instance's. Its time is that of the first type, which is near enough for ranking neighbours.
double travel_time(const Instance& instance, const Leg& leg) { return instance.travel_time(instance.sole_type(), leg); }

// This converts times to distances.
double median_speed(const Instance& instance) {
    std::vector<double> speeds;
    for (int stop = 1; stop < instance.size(); ++stop) {
        const Leg leg = instance.leg(stop - 1, stop);
        if (const double speed = leg.length / travel_time(instance, leg); std::isnormal(speed)) speeds.push_back(speed);
    }
    return quantile(speeds, 0.5);
}

// Smaller is closer.
double proximity(const Instance& instance, const Leg& leg, double speed) {
    const Timing& from = instance.timings[leg.from];
    const Window& to = instance.timings[leg.to].window;
    const double duration = from.service + travel_time(instance, leg);
    const double wait = std::max(0.0, to.earliest - duration - from.window.latest);
    const double time_warp = std::max(0.0, from.window.earliest + duration - to.latest);
    return leg.length + speed * (tuning::kWaitWeight * wait + tuning::kTimeWarpWeight * time_warp);
}

// Knows which types may visit which nodes, as far as the strict rules say.
class Compatibility {
public:
    explicit Compatibility(const Instance& instance)
        : types_(instance.types.size()), allowed_(types_ * instance.nodes()) {
        for (int node = 0; node < instance.nodes(); ++node) {
            for (const VehicleType& type : instance.types) {
                const auto excess = FullSegment::visit(instance, type, node).excess(type);
                bool allowed = true;
                for (int rule = 0; rule < FullSegment::kRules; ++rule) {
                    if (FullSegment::kStrict[rule] && excess[rule] > 0) allowed = false;
                }
                allowed_[node * types_ + type.index] = allowed;
            }
        }
    }

    [[nodiscard]] bool can_share_a_vehicle(int u, int v) const {
        for (std::size_t type = 0; type < types_; ++type) {
            if (allowed_[u * types_ + type] && allowed_[v * types_ + type]) return true;
        }
        return false;
    }

private:
    std::size_t types_;
    std::vector<bool> allowed_;
};

}  // namespace

Neighbours granular_neighbours(const Instance& instance, Control& control) {
    using namespace tuning;
    const int width = instance.size() > kLargeNodes ? kNeighboursIfLarge : kNeighbours;
    if (!instance.has(Feature::times)) return {instance.distances, width, control};

    // A large problem ranks only the nodes that are near in space, or near in the order of the windows.
    const bool is_large = instance.stops > kMaxStopsToRankAll;
    std::optional<Neighbours> in_space;
    if (is_large) {
        in_space.emplace(instance.distances, kCandidatesInSpace, control);
        if (!in_space->complete()) return *in_space;
    }
    const Stops in_time = window_order(instance);
    const int radius = is_large ? kCandidatesInTime : instance.stops;
    std::vector<int> rank_of(instance.nodes());
    for (int rank = 0; rank < instance.stops; ++rank) rank_of[in_time[rank]] = rank;

    const double speed = median_speed(instance);
    const bool symmetric = instance.distances.symmetric();
    const Compatibility compatibility(instance);
    const auto fill_list = [&](int node, std::span<int> list) {
        std::vector<std::pair<double, int>> candidates;
        const auto add = [&](int other) {
            const Leg there = instance.leg(node, other);
            const Leg back = symmetric ? Leg{other, node, there.length} : instance.leg(other, node);
            double key = std::min(proximity(instance, there, speed), proximity(instance, back, speed));
            if (!compatibility.can_share_a_vehicle(node, other)) key *= kIncompatibleFactor;
            candidates.emplace_back(key, other);
        };
        const int last_rank = std::min(instance.stops - 1, rank_of[node] + radius);
        for (int rank = std::max(0, rank_of[node] - radius); rank <= last_rank; ++rank) {
            if (in_time[rank] != node) add(in_time[rank]);
        }
        if (is_large) {
            for (const int other : (*in_space)[node]) {
                if (!instance.is_stop(other) || std::abs(rank_of[other] - rank_of[node]) > radius) add(other);
            }
        } else if (node != 0) {
            add(0);
        }
        std::ranges::partial_sort(candidates, candidates.begin() + count(list));
        for (int i = 0; i < count(list); ++i) list[i] = candidates[i].second;
    };
    return {instance.size(), std::min(is_large ? kTimedNeighboursIfLarge : width, instance.stops), fill_list, control};
}

}  // namespace emvrp::search::fleet
