#include "ptas/budgeted/guide.hpp"

#include <algorithm>
#include <utility>

namespace emvrp::ptas {

Guide::Guide(const Sites& sites, const Attempt& attempt) : order_(attempt.guide), place_(order_.size()) {
    if (empty()) return;
    for (int at = 0; at < count(order_); ++at) {
        const int site = order_[at];
        place_[site] = at;
        reach_.push_back(at == 0 ? 0 : reach_.back() + straight_line(sites.place(order_[at - 1]), sites.place(site)));
        served_.push_back((at == 0 ? 0 : served_.back()) + sites.demands[site]);
        cost_.push_back((at == 0 ? 0 : cost_.back()) + sites.demands[site] * reach_.back());
    }
    reach_.push_back(reach_.back() + (sites.closed ? straight_line(sites.place(order_.back()), sites.place(0)) : 0));
    last_ = count(order_) - (attempt.last_site == 0 ? 1 : 0);
    order_.push_back(attempt.last_site == 0 ? 0 : -1);
}

// The path from place to place, without the demands at its two ends. Place -1 is before the depot's own
// demand.
Portion Guide::between(int from, int to) const {
    const double start = from < 0 ? 0 : reach_[from];
    const double demand = served_[to - 1] - (from < 0 ? 0 : served_[from]);
    return {from < 0 ? kTourStart : order_[from], order_[to], reach_[to] - start, demand,
            cost_[to - 1] - (from < 0 ? 0 : cost_[from]) - demand * start};
}

void Guide::outside(std::span<const Portion> inside, std::vector<Portion>& paths) const {
    const int end = count(order_) - 1;
    std::vector<std::pair<int, int>> runs;
    for (const Portion& portion : inside) {
        const int first = portion.first == kTourStart ? 0 : portion.first == 0 ? end : place_[portion.first];
        const int last = portion.last == kTourEnd ? end : place_[portion.last];
        runs.emplace_back(std::min(first, last), std::max(first, last));
    }
    std::ranges::sort(runs);
    paths.clear();
    if (runs.front().first > 0) paths.push_back(between(-1, runs.front().first));
    for (int at = 1; at < count(runs); ++at) paths.push_back(between(runs[at - 1].second, runs[at].first));
    if (runs.back().second == end) return;
    paths.push_back(between(runs.back().second, end));
    paths.back().last = kTourEnd;
}

double completed_cost(std::span<const Portion> inside, std::span<const Portion> outside, double vehicle_weight) {
    const bool starts_inside = outside.empty() || outside.front().first != kTourStart;
    Portion tour = single_stop(kTourStart, 0);
    std::array<const Portion*, 2> latest{};  // a lone site meets two paths, and must not turn back on the first
    for (int step = 0; step < count(inside) + count(outside); ++step) {
        const bool within = (step % 2 == 0) == starts_inside;
        const auto choices = within ? inside : outside;
        const auto found = std::ranges::find_if(choices, [&](const Portion& portion) {
            return &portion != latest[step % 2] && (portion.first == tour.last || portion.last == tour.last);
        });
        if (found == choices.end()) return kInfinity;
        latest[step % 2] = &*found;
        tour = join(tour, 0, found->first == tour.last ? *found : found->reversed());
        if (tour.last < 0 && step + 1 < count(inside) + count(outside)) return kInfinity;
    }
    return tour.last == kTourEnd ? tour.driven(vehicle_weight) : kInfinity;
}

}  // namespace emvrp::ptas
