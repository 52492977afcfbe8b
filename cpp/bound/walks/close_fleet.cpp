// Lists every route whose reduced cost fits below the limit, then every way to cover the stops with them.
#include <algorithm>
#include <unordered_map>

#include "bound/walks/closing.hpp"
#include "bound/walks/stop_set.hpp"
#include "model/route.hpp"

namespace emvrp::bound {
namespace {

class FleetCloser {
public:
    FleetCloser(const Relaxation& relaxation, double limit, Effort& effort)
        : relaxation_(relaxation),
          view_(relaxation.model.view),
          levels_(relaxation.model.levels),
          effort_(effort),
          limit_(limit) {}

    Closing run() {
        for (int level = 1; level <= levels_.top; ++level) {
            extend(0, level, {}, relaxation_.prices[0] - level * relaxation_.dp.least_per_unit(), 0);
        }
        std::vector<const Listed*> routes;
        routes.reserve(listed_.size());
        for (const auto& [stops, listed] : listed_) routes.push_back(&listed);
        std::ranges::sort(routes, {},
                          [](const Listed* listed) { return std::tie(listed->reduced_cost, listed->route); });
        cover(routes, {}, view_.size - 1, 0, 0);
        return {!abandoned_, best_};
    }

private:
    struct Listed {
        StopSet stops;
        Route route;
        double cost = kInfinity;
        double reduced_cost = 0;
    };
    struct Hash {
        std::size_t operator()(const StopSet& set) const { return set.hash(); }
    };

    // A plan costs at least the bound plus its routes' reduced costs, and none of those is negative.
    [[nodiscard]] double margin() const { return limit_ - relaxation_.bound + 2 * relaxation_.dp.doubt(); }

    bool tired(double seconds) {
        effort_.spend(seconds);
        if (++steps_ % kSlowSteps == 0 && (effort_.exhausted() || listed_.size() > tuning::kMostRoutes))
            abandoned_ = true;
        return abandoned_;
    }

    // `priced` is minus what the walk has been paid so far, and `cost` what it has cost in the model.
    void extend(int last, int level, const StopSet& visited, double priced, double cost) {
        if (tired(tuning::seconds::kListedOption * view_.size)) return;
        if (level == 0) {
            list(visited, priced);
            return;
        }
        for (int stop = 1; stop < view_.size; ++stop) {
            if (visited.has(stop)) continue;
            const auto labels = relaxation_.dp.labels(stop, level);
            const double driven = cost + levels_.mass[level] * view_.leg(last, stop);
            const double entered = priced - relaxation_.dp.paid(last, stop);
            if (labels.empty() || !(driven + entered + labels[0].value <= margin())) continue;
            if (driven + entered + completion(relaxation_.model.memory, stop, labels, visited) > margin()) continue;
            walk_.push_back(stop);
            extend(stop, level - levels_.units[stop], visited.with(stop), entered - relaxation_.prices[stop], driven);
            walk_.pop_back();
        }
    }

    void list(const StopSet& stops, double priced) {
        const Route route = view_.oriented(walk_);
        const double cost = route_cost(view_.instance, route) / view_.unit;
        double reduced_cost = cost + priced;
        for (const int stop : route) reduced_cost -= levels_.extra[stop];
        if (reduced_cost > margin()) return;
        Listed& known = listed_[stops];
        if (cost < known.cost) known = {stops, route, cost, std::max(0.0, reduced_cost)};
    }

    // Branches on the stop that the fewest routes can still serve.
    void cover(const std::vector<const Listed*>& routes, const StopSet& served, int left, double reduced_cost,
               double cost) {
        if (left == 0 && cost < best_cost_) {
            best_cost_ = cost;
            limit_ = std::min(limit_, cost);
            best_ = chosen_;
        }
        if (left == 0 || count(chosen_) == view_.instance.vehicles ||
            tired(tuning::seconds::kCoverBranch + tuning::seconds::kCoverRoute * count(routes)))
            return;
        std::vector<int> options(view_.size, 0);
        std::vector<double> share(view_.size, kInfinity);
        for (const Listed* listed : routes) {
            const double each = listed->reduced_cost / count(listed->route);
            for (const int stop : listed->route) {
                ++options[stop];
                share[stop] = std::min(share[stop], each);
            }
        }
        int scarcest = 0;
        double least = reduced_cost;
        for (int stop = 1; stop < view_.size; ++stop) {
            if (served.has(stop)) continue;
            least += share[stop];
            if (scarcest == 0 || options[stop] < options[scarcest]) scarcest = stop;
        }
        std::vector<const Listed*> rest;
        for (const Listed* listed : routes) {
            const double used = reduced_cost + listed->reduced_cost;
            if (std::max(least, used) > margin()) break;
            if (!listed->stops.has(scarcest)) continue;
            rest.clear();
            int scanned = 0;
            for (; scanned < count(routes) && used + routes[scanned]->reduced_cost <= margin(); ++scanned) {
                if (!routes[scanned]->stops.meets(listed->stops)) rest.push_back(routes[scanned]);
            }
            if (tired(tuning::seconds::kScannedRoute * scanned)) return;
            chosen_.push_back(listed->route);
            const StopSet more{{served.words[0] | listed->stops.words[0], served.words[1] | listed->stops.words[1]}};
            cover(rest, more, left - count(listed->route), used, cost + listed->cost);
            chosen_.pop_back();
        }
    }

    const Relaxation& relaxation_;
    const DeliveryView& view_;
    const Levels& levels_;
    Effort& effort_;
    double limit_;
    unsigned steps_ = 0;
    bool abandoned_ = false;
    Route walk_;
    std::unordered_map<StopSet, Listed, Hash> listed_;
    std::vector<Route> chosen_;
    std::vector<Route> best_;
    double best_cost_ = kInfinity;
};

}  // namespace

Closing close_fleet(const Relaxation& relaxation, double limit, Effort& effort) {
    return FleetCloser(relaxation, limit, effort).run();
}

}  // namespace emvrp::bound
