#include "bound/quick/band_bound.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "support/spanning_tree.hpp"

namespace emvrp::bound {
namespace {

using PerBand = std::array<double, tuning::kMostBands>;

// The tour is a path from node 0 to a second copy of the depot, the last node. Each leg's cost is split three
// ways: a price for each end, which its node pays, and the rest, which the tree pays.
class Bands {
public:
    Bands(const DeliveryView& view, int bands, const std::vector<double>& tree_prices)
        : view_(view),
          bands_(bands),
          end_(view.size),
          total_(std::accumulate(view.demands.begin(), view.demands.end(), 0.0)),
          halves_(end_ + 1),
          node_prices_(at(end_ + 1), 0),
          degrees_(end_ + 1),
          no_prices_(end_ + 1, 0) {
        for (int band = 0; band < bands; ++band) mass_[band] = view.empty_mass + total_ * band / bands;
        double length = 0;
        for (int node = 0; node <= end_; ++node) {
            std::vector<std::pair<double, int>> others;
            for (int other = 0; other <= end_; ++other) others.emplace_back(this->length(node, other), other);
            const auto last = others.begin() + std::min(count(others), tuning::kBandNeighbours);
            std::ranges::partial_sort(others, last);
            for (auto other = others.begin(); other != last; ++other) connect(node, other->second, {}, {});
            length += others[1].first < kInfinity ? others[1].first : 0;
        }
        // To start with, every stop is as content in one band as in another.
        for (int band = 1; band < bands; ++band) {
            waiting_[band] = length / bands;
            crossing_[band] = tuning::kFirstCrossingPrice;
            for (int stop = 1; stop < end_; ++stop)
                node_prices_[at(stop) + band] = view.demands[stop] * length * band / bands / 2;
        }
        for (int stop = 1; stop < count(tree_prices); ++stop) {
            for (int band = 0; band < bands; ++band)
                node_prices_[at(stop) + band] -= tree_prices[stop] * view.mass_unit / view.unit;
        }
    }

    [[nodiscard]] double step_seconds() const {
        return tuning::kBandStepSeconds * (2 * count(edges_) + tuning::kEndsPerNode * end_) *
               (bands_ + tuning::kStepOverheadBands);
    }
    [[nodiscard]] double proof_seconds() const {
        return tuning::kBandProofSeconds * end_ * end_ * (bands_ + tuning::kProofOverheadBands);
    }

    // One subgradient step, on the sparse graph.
    void step(double size) {
        for (int edge = 0; edge < count(edges_); ++edge) edges_[edge].length = rest_of(edge).first;
        gradient_.clear();
        PerBand served{};
        PerBand crossed{};
        for (int node = 0; node <= end_; ++node) {
            const Choice choice = choose(node);
            if (choice.cost == kInfinity) continue;
            const int first = cheapest_half(node, choice.in, -1);
            gradient_.push_back({first, choice.in, 1});
            if (node == 0 || node == end_) continue;
            gradient_.push_back({cheapest_half(node, choice.out, choice.in == choice.out ? first : -1), choice.out, 1});
            served[choice.in] += view_.demands[node];
            ++crossed[choice.in];
            --crossed[choice.out];
        }
        for (const int edge : spanning_tree(edges_, no_prices_)) {
            const int band = rest_of(edge).second;
            gradient_.push_back({2 * edge, band, -1});
            gradient_.push_back({2 * edge + 1, band, -1});
        }
        std::ranges::fill(degrees_, 0);
        for (const auto& [half, band, sign] : gradient_) {
            half_prices_[at(half) + band] += size * sign;
            node_prices_[at(node_of(half)) + band] += size * sign * tuning::kNodeStep;
            degrees_[node_of(half)] += sign;
        }
        for (int node = 0; node <= end_; ++node) {
            for (int band = 0; band < bands_ && degrees_[node] != 0; ++band)
                node_prices_[at(node) + band] += size * degrees_[node] * tuning::kNodeStep;
        }
        double above = 0;
        double crossings = 0;
        for (int band = bands_ - 1; band > 0; --band) {
            above += served[band];
            crossings += crossed[band];
            const double lacking = (1 - static_cast<double>(band) / bands_) - above / total_;
            waiting_[band] =
                std::max(0.0, waiting_[band] + size * lacking * end_ / total_ * tuning::kWaitingStep / bands_);
            crossing_[band] += size * std::clamp(crossings - 1, -1.0, tuning::kMostCrossingStep);
        }
        accumulate_prices();
    }

    // The bound over all pairs of nodes. A leg that the graph lacks is priced so that no node would rather
    // have it, and joins the graph if the tree takes it.
    double prove(Control& control) {
        accumulate_prices();
        double bound = 0;
        double magnitude = 0;
        const auto add = [&](double term) {
            bound += term;
            magnitude += std::abs(term);
        };
        std::vector<PerBand> spare(end_ + 1);
        std::vector<PerBand> whole(end_ + 1);
        for (int node = 0; node <= end_; ++node) {
            add(choose(node).cost);
            spare[node] = node == 0 || node == end_ ? first_ : second_;
            for (int band = 0; band < bands_; ++band) {
                whole[node][band] = spare[node][band] + node_prices_[at(node) + band];
                magnitude += std::abs(spare[node][band]) + std::abs(node_prices_[at(node) + band]);
            }
        }
        for (int band = 1; band < bands_; ++band) {
            add(waiting_[band] * total_ * (bands_ - band) / bands_);
            add(-crossing_[band]);
        }
        for (const double extra : view_.extra) add(extra);
        // Prices that cancel within a term leave their rounding in it.
        double dearest = 0;
        for (const double price : half_prices_) dearest = std::max(dearest, std::abs(price));
        magnitude += 2 * end_ * dearest;
        std::vector<double> weight(end_ + 1, kInfinity);
        std::vector<int> parent(end_ + 1, 0);
        std::vector<int> edge_to(end_ + 1, -1);
        std::vector<int> outside = sequence(1, end_ + 1);
        for (int newest = 0; !outside.empty() && std::isfinite(bound);) {
            if (outside.size() % kSlowSteps == 0 && control.stopped()) return 0;
            for (const int half : halves_[newest]) edge_to[node_of(half ^ 1)] = half / 2;
            int* best = outside.data();
            for (int& node : outside) {
                const int edge = std::exchange(edge_to[node], -1);
                const double offer =
                    edge >= 0 ? rest_of(edge).first : rest_of(newest, node, [&](int band) {
                                                          return whole[newest][band] + whole[node][band];
                                                      }).first;
                if (offer < weight[node]) std::tie(weight[node], parent[node]) = std::pair(offer, newest);
                if (weight[node] < weight[*best]) best = &node;
            }
            newest = std::exchange(*best, outside.back());
            outside.pop_back();
            add(weight[newest]);
        }
        if (!std::isfinite(bound)) return 0;
        for (int node = 1; node <= end_; ++node) connect(node, parent[node], spare[node], spare[parent[node]]);
        return bound - rounding_error(end_ + bands_, magnitude);
    }

private:
    struct Choice {
        double cost = kInfinity;
        int in = 0;
        int out = 0;
    };
    struct Term {
        int half, band, sign;
    };

    [[nodiscard]] std::size_t at(int row) const { return static_cast<std::size_t>(row) * bands_; }
    [[nodiscard]] int node_of(int half) const { return half % 2 == 0 ? edges_[half / 2].a : edges_[half / 2].b; }

    [[nodiscard]] double length(int one, int other) const {
        const int a = std::min(one, other);
        const int b = std::max(one, other);
        if (a == b) return kInfinity;
        if (b == end_) return view_.leg(a, 0);
        return a == 0 ? view_.leg(0, b) : std::min(view_.leg(a, b), view_.leg(b, a));
    }

    void connect(int a, int b, const PerBand& at_a, const PerBand& at_b) {
        if (length(a, b) == kInfinity ||
            std::ranges::any_of(halves_[a], [&](int half) { return node_of(half ^ 1) == b; }))
            return;
        halves_[a].push_back(2 * count(edges_));
        halves_[b].push_back(2 * count(edges_) + 1);
        edges_.push_back({a, b, 0});
        half_prices_.insert(half_prices_.end(), at_a.begin(), at_a.begin() + bands_);
        half_prices_.insert(half_prices_.end(), at_b.begin(), at_b.begin() + bands_);
    }

    // What is left of a leg's cost after its ends' prices, in the band where that is least.
    template <class Paid>
    [[nodiscard]] std::pair<double, int> rest_of(int a, int b, const Paid& paid) const {
        const double leg = length(a, b);
        if (leg == kInfinity) return {kInfinity, 0};
        if (a == 0 || b == 0) return {(view_.empty_mass + total_) * leg - paid(bands_ - 1), bands_ - 1};
        double least = mass_[0] * leg - paid(0);
        int best = 0;
        for (int band = 1; band < bands_ && a != end_ && b != end_; ++band) {
            const double rest = mass_[band] * leg - paid(band);
            best = rest < least ? band : best;
            least = std::min(least, rest);
        }
        return {least, best};
    }

    [[nodiscard]] std::pair<double, int> rest_of(int edge) const {
        const double* halves = &half_prices_[at(2 * edge)];
        const double* a = &node_prices_[at(edges_[edge].a)];
        const double* b = &node_prices_[at(edges_[edge].b)];
        return rest_of(edges_[edge].a, edges_[edge].b,
                       [&](int band) { return (halves[band] + a[band]) + (halves[bands_ + band] + b[band]); });
    }

    // A stop takes two different legs in one band, or comes in on a higher band than it goes out on.
    Choice choose(int node) {
        std::fill_n(first_.begin(), bands_, kInfinity);
        std::fill_n(second_.begin(), bands_, kInfinity);
        for (const int half : halves_[node]) {
            const double* prices = &half_prices_[at(half)];
            for (int band = 0, bands = bands_; band < bands; ++band) {
                const double dearer = prices[band] > first_[band] ? prices[band] : first_[band];
                second_[band] = dearer < second_[band] ? dearer : second_[band];
                first_[band] = prices[band] < first_[band] ? prices[band] : first_[band];
            }
        }
        const double* own = &node_prices_[at(node)];
        if (node == 0 || node == end_) {
            const int band = node == 0 ? bands_ - 1 : 0;
            return {first_[band] + own[band], band, band};
        }
        Choice best;
        std::pair lower{kInfinity, 0};
        for (int band = 0; band < bands_; ++band) {
            const double in = first_[band] + own[band] - view_.demands[node] * waited_[band];
            const double within = in + second_[band] + own[band];
            const double across = in + crossed_[band] + lower.first;
            if (within < best.cost) best = {within, band, band};
            if (across < best.cost) best = {across, band, lower.second};
            const double out = first_[band] + own[band] - crossed_[band];
            if (out < lower.first) lower = {out, band};
        }
        if (halves_[node].size() < 2) best.cost = kInfinity;
        return best;
    }

    [[nodiscard]] int cheapest_half(int node, int band, int except) const {
        return std::ranges::min(halves_[node], {},
                                [&](int half) { return half == except ? kInfinity : half_prices_[at(half) + band]; });
    }

    void accumulate_prices() {
        std::partial_sum(waiting_.begin(), waiting_.begin() + bands_, waited_.begin());
        std::partial_sum(crossing_.begin(), crossing_.begin() + bands_, crossed_.begin());
    }

    const DeliveryView& view_;
    int bands_;
    int end_;
    double total_;
    PerBand mass_{};
    std::vector<Edge> edges_;  // edge e has halves 2e and 2e + 1
    std::vector<std::vector<int>> halves_;
    std::vector<double> half_prices_;
    std::vector<double> node_prices_;  // added to all of a node's halves in a band
    PerBand waiting_{};                // on the demand that must be served in this band or a higher one
    PerBand crossing_{};               // on the one stop where the load falls below this band
    PerBand waited_{};
    PerBand crossed_{};
    PerBand first_{};
    PerBand second_{};
    std::vector<Term> gradient_;
    std::vector<int> degrees_;
    std::vector<double> no_prices_;
};

}  // namespace

double band_bound(const DeliveryView& view, const std::vector<double>& tree_prices, double seconds, double target,
                  Effort& effort) {
    // More bands lose less of the load to rounding, but each needs its own share of the steps.
    const double total = std::accumulate(view.demands.begin(), view.demands.end(), 0.0);
    const double affordable = std::sqrt(seconds / view.size * tuning::kBandsSquared * total);
    const int count =
        total > 0 ? static_cast<int>(std::clamp(std::min(affordable, view.size / 2.0), 1.0, double{tuning::kMostBands}))
                  : 1;
    Bands bands(view, count, tree_prices);
    effort.spend(tuning::kBandSetUpSeconds * view.size * view.size);
    double best = 0;
    double spent = 0;
    for (double next_proof = 0; !effort.control().stopped() && best < target;) {
        const double left = std::min(seconds - spent, effort.left()) - 2 * bands.proof_seconds();
        if (spent >= next_proof || left <= 0) {
            best = std::max(best, view.as_energy(bands.prove(effort.control())) - kUnderflow);
            effort.control().report_bound(best);
            spent += bands.proof_seconds();
            effort.spend(bands.proof_seconds());
            next_proof = spent + std::max(tuning::kProofsApart * bands.proof_seconds(), seconds / tuning::kMostProofs);
            if (left <= 0) break;
        }
        const double remaining = left / (left + spent);
        bands.step(tuning::kFirstBandStep * remaining * remaining * remaining * remaining);
        spent += bands.step_seconds();
        effort.spend(bands.step_seconds());
    }
    return best;
}

}  // namespace emvrp::bound
