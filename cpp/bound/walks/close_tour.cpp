// The subset DP of the exact solver, kept to the states whose bound is within the limit.
#include <algorithm>
#include <bit>
#include <numeric>

#include "bound/walks/closing.hpp"
#include "bound/walks/stop_set.hpp"

namespace emvrp::bound {
namespace {

struct State {
    StopSet visited;
    double cost = 0;
    int last = 0;
    int parent = 0;
};

class Layer {
public:
    std::vector<State> states;

    void offer(const State& state) {
        if (2 * states.size() >= slots_.size()) {
            slots_.assign(std::max<std::size_t>(64, 4 * slots_.size()), -1);
            for (int index = 0; index < count(states); ++index) slot(states[index]) = index;
        }
        int& index = slot(state);
        if (index < 0) {
            index = count(states);
            states.push_back(state);
        } else if (state.cost < states[index].cost) {
            states[index] = state;
        }
    }

private:
    int& slot(const State& state) {
        std::size_t at = mix(state.visited.hash() + state.last);
        for (;; ++at) {
            int& index = slots_[at & (slots_.size() - 1)];
            if (index < 0 || (states[index].last == state.last && states[index].visited == state.visited)) return index;
        }
    }

    std::vector<int> slots_;
};

class TourCloser {
public:
    TourCloser(const Relaxation& relaxation, double limit)
        : relaxation_(relaxation), view_(relaxation.model.view), limit_(limit + 2 * relaxation.dp.doubt()) {
        for (int index = 0; index < count(relaxation.model.cuts); ++index) {
            PricedCut cut{{}, relaxation.prices[view_.size + index]};
            if (cut.price == 0) continue;
            for (const int stop : relaxation.model.cuts[index].stops) cut.stops = cut.stops.with(stop);
            cuts_.push_back(cut);
        }
    }

    // The mass and the rules here are the true ones. Only the rest of the tour is relaxed.
    void expand(const State& state, int index, Layer& next) {
        const Instance& instance = view_.instance;
        const auto& dropped = view_.backward ? instance.pickups : instance.deliveries;
        const auto& collected = view_.backward ? instance.deliveries : instance.pickups;
        double load = 0;
        double owed = 0;  // the prices that the rest of a true tour is sure to be paid
        int level = 0;
        left_.clear();
        for (int stop = 1; stop < view_.size; ++stop) {
            const bool visited = state.visited.has(stop);
            load += visited ? collected[stop] : dropped[stop];
            if (visited) continue;
            owed += relaxation_.prices[stop];
            level += relaxation_.model.levels.units[stop];
            left_.push_back(stop);
        }
        if (instance.has(Feature::capacity) && !fits(state.visited, dropped, collected)) return;
        const double mass = (instance.sole_type().weight + load) / view_.mass_unit;
        if (left_.empty() && view_.leg(state.last, 0) < kInfinity)
            next.offer({{}, state.cost + mass * view_.leg(state.last, 0), 0, index});
        unentered_.clear();
        for (const PricedCut& cut : cuts_) {
            if (!cut.stops.meets(state.visited)) unentered_.push_back(&cut);
        }
        for (const int stop : left_) {
            const double cost = state.cost + mass * view_.leg(state.last, stop);
            const auto labels = relaxation_.dp.labels(stop, level);
            if (labels.empty()) continue;
            double bound = cost + owed;
            if (!(bound + labels[0].value <= limit_)) continue;
            for (const PricedCut* cut : unentered_) bound += cut->stops.has(stop) ? 0 : cut->price;
            if (bound + labels[0].value > limit_) continue;
            if (bound + completion(relaxation_.model.memory, stop, labels, state.visited) > limit_) continue;
            next.offer({state.visited.with(stop), cost, stop, index});
        }
    }

    [[nodiscard]] double seconds_per_state() const {
        using namespace tuning::seconds;
        return kTourState + view_.size * (kTourOption + kTourCut * count(cuts_));
    }

private:
    [[nodiscard]] bool fits(const StopSet& visited, const std::vector<double>& dropped,
                            const std::vector<double>& collected) const {
        const Limit& capacity = view_.instance.sole_type().capacity;
        double load = 0;
        for (int stop = 1; stop < view_.size; ++stop)
            load += capacity.counted(visited.has(stop) ? collected[stop] : dropped[stop]);
        return capacity.excess(load) == 0;
    }

    struct PricedCut {
        StopSet stops;
        double price = 0;
    };

    const Relaxation& relaxation_;
    const DeliveryView& view_;
    double limit_;
    std::vector<PricedCut> cuts_;
    std::vector<const PricedCut*> unentered_;
    std::vector<int> left_;
};

}  // namespace

Closing close_tour(const Relaxation& relaxation, double limit, Effort& effort) {
    const DeliveryView& view = relaxation.model.view;
    TourCloser closer(relaxation, limit);
    std::vector<std::vector<std::pair<int, int>>> trail;  // each layer's (last, parent)
    std::vector<State> states(1);
    std::size_t total = 0;
    for (int legs = 0; legs < view.size && !states.empty(); ++legs) {
        Layer next;
        for (int index = 0; index < count(states); ++index) {
            if (index % kSteps == 0 &&
                (effort.exhausted() || next.states.size() > tuning::kWidestLayer || total > tuning::kMostKept))
                return {};
            closer.expand(states[index], index, next);
            effort.spend(closer.seconds_per_state());
        }
        states = std::move(next.states);
        total += states.size();
        trail.emplace_back();
        trail.back().reserve(states.size());
        for (const State& state : states) trail.back().emplace_back(state.last, state.parent);
    }
    if (states.empty()) return {true, {}};
    Route route;
    for (int layer = count(trail) - 2, index = states[0].parent; layer >= 0; index = trail[layer--][index].second) {
        route.push_back(trail[layer][index].first);
    }
    std::ranges::reverse(route);
    return {true, {view.oriented(route)}};
}

}  // namespace emvrp::bound
