#include "ptas/light/best_first.hpp"

#include <algorithm>
#include <queue>
#include <utility>

#include "ptas/light/relaxation.hpp"
#include "support/rng.hpp"

namespace emvrp::ptas {
namespace {

// A label's place is either the crossing that it has just made, or a site, which is coded as a negative number.
bool is_site(int place) { return place < 0; }
int place_of_site(int site) { return -1 - site; }
int site_at(int place) { return -1 - place; }

// Finds the cheapest tour up to a cutoff that keeps the limit of r on the counted sides. Those must include every side
// with a positive multiplier, or the heuristic could overestimate.
class LabelSearch {
public:
    enum class Outcome : std::uint8_t { found, none_below_cutoff, out_of_budget };

    LabelSearch(const Dissection& dissection, const Relaxation& relaxation, const std::vector<bool>& is_counted,
                double cutoff)
        : dissection_(dissection), relaxation_(relaxation), cutoff_(cutoff), slots_(kFirstSlots, -1) {
        for (const bool counted : is_counted) counter_of_side_.push_back(counted ? counter_count_++ : -1);
        counts_.assign(counter_count_, 0);
    }

    // The labels that it tries are taken off `budget`.
    Outcome run(double& budget, Control& control) {
        offer({.dual_cost = -relaxation_.dual_constant(),
               .unserved = relaxation_.all_sites(),
               .place = place_of_site(kDepotSite)});
        for (int step = 0; !queue_.empty(); ++step) {
            const int index = queue_.top().second;
            queue_.pop();
            if (labels_[index].is_dominated) continue;
            if (is_tour(labels_[index])) {
                tour_ = index;
                return Outcome::found;
            }
            if (step % kSlowSteps == 0) throw_if_stopped(control);
            dissection_.options.require_memory(Relaxation::bytes(dissection_) + bytes());
            budget -= extend(index);
            if (budget < 0) return Outcome::out_of_budget;
        }
        return Outcome::none_below_cutoff;
    }

    [[nodiscard]] double min_pruned_bound() const { return min_pruned_bound_; }
    [[nodiscard]] double tour_cost() const { return labels_[tour_].cost; }
    [[nodiscard]] std::vector<int> tour_places() const {
        std::vector<int> places;
        for (int index = tour_; index >= 0; index = labels_[index].predecessor) places.push_back(labels_[index].place);
        std::ranges::reverse(places);
        return places;
    }

private:
    static constexpr int kFirstSlots = 1024;

    struct Label {
        double cost = 0;
        double dual_cost = 0;  // the multipliers paid so far, less the dual constant
        SiteSet unserved = 0;
        int place = 0;
        int predecessor = -1;
        int next_in_bucket = -1;  // a bucket holds the labels with one place and one set of unserved sites
        bool is_dominated = false;
    };
    using Count = std::uint16_t;

    [[nodiscard]] bool is_tour(const Label& label) const {
        return label.unserved == 0 && (label.place == place_of_site(kDepotSite) || !dissection_.sites.closed);
    }
    [[nodiscard]] const Count* counts_of(int index) const {
        return label_counts_.data() + static_cast<std::size_t>(index) * counter_count_;
    }
    // The labels count twice, since a vector is copied when it grows.
    [[nodiscard]] double bytes() const {
        const std::size_t per_label = sizeof(Label) + sizeof(Count) * counter_count_ + sizeof(queue_.top());
        return static_cast<double>(2 * labels_.size() * per_label + slots_.size() * sizeof(int));
    }

    // Extends the label to the site in its leaf and to each exit of the leaf. Returns the number of exits.
    int extend(int index) {
        const Label label = labels_[index];
        const bool at_site = is_site(label.place);
        const int leaf = at_site ? dissection_.leaf_of(site_at(label.place)) : dissection_.leaf_entered_by(label.place);
        const Point here =
            at_site ? dissection_.sites.location(site_at(label.place)) : dissection_.crossing_location(label.place);
        const auto extended = [&](int place, Point location) {
            return Label{.cost = label.cost + relaxation_.mass(label.unserved) * straight_line(here, location),
                         .dual_cost = label.dual_cost,
                         .unserved = label.unserved,
                         .place = place,
                         .predecessor = index};
        };
        std::copy_n(counts_of(index), counter_count_, counts_.begin());

        const int site = dissection_.tree.site_in(leaf);
        const bool can_return = site == kDepotSite && label.unserved == 0;
        const bool can_serve = site != kNoSite && (label.unserved & bit_of(site)) != 0;
        if (can_return || can_serve) {
            Label next = extended(place_of_site(site), dissection_.sites.location(site));
            next.unserved ^= bit_of(site);
            offer(next);
        }
        for (const int portal : dissection_.portals_around(leaf)) {
            const int crossing = dissection_.crossing_out_of(leaf, portal);
            if (opposite(crossing) == label.place) continue;
            const int side = dissection_.side_of(portal);
            const int counter = counter_of_side_[side];
            if (counter >= 0 && counts_[counter] == dissection_.options.max_crossings) continue;
            Label next = extended(crossing, dissection_.portal_locations()[portal]);
            next.dual_cost += relaxation_.multiplier(side);
            if (counter >= 0) ++counts_[counter];
            offer(next);
            if (counter >= 0) --counts_[counter];
        }
        return count(dissection_.portals_around(leaf));
    }

    // No tour that starts with the label costs less.
    [[nodiscard]] double bound_of(const Label& label) const {
        if (is_tour(label)) return label.cost;
        constexpr Tally kNone = 0;  // here the labels count the crossings, and the relaxation counts none
        const double rest = is_site(label.place)
                                ? relaxation_.cost_from_site(label.unserved, site_at(label.place), kNone)
                                : relaxation_.cost_after_crossing(label.unserved, label.place, kNone);
        return label.cost + std::max(0.0, label.dual_cost + rest);
    }

    // Queues the label, whose crossings are in counts_, unless it is pruned. Within a bucket, a label dominates another
    // if it costs no more and has crossed no counted side more often.
    void offer(Label label) {
        const double bound = bound_of(label);
        if (bound > cutoff_) {
            min_pruned_bound_ = std::min(min_pruned_bound_, bound);
            return;
        }
        int& bucket = bucket_of(label);
        if (bucket < 0) ++bucket_count_;
        for (int* link = &bucket; *link >= 0;) {
            Label& other = labels_[*link];
            const Count* other_counts = counts_of(*link);
            if (other.cost <= label.cost && none_larger(other_counts, counts_.data())) return;
            if (label.cost <= other.cost && none_larger(counts_.data(), other_counts)) {
                other.is_dominated = true;
                *link = other.next_in_bucket;
            } else {
                link = &other.next_in_bucket;
            }
        }
        label.next_in_bucket = std::exchange(bucket, count(labels_));
        queue_.emplace(bound, count(labels_));
        labels_.push_back(label);
        label_counts_.insert(label_counts_.end(), counts_.begin(), counts_.end());
        if (2 * bucket_count_ >= count(slots_)) double_slots();
    }

    [[nodiscard]] bool none_larger(const Count* counts, const Count* limits) const {
        return std::equal(counts, counts + counter_count_, limits, std::less_equal());
    }

    // The first label of the bucket, or -1.
    int& bucket_of(const Label& label) {
        const std::uint64_t state = std::uint64_t{label.unserved} << 32U | static_cast<std::uint32_t>(label.place);
        const auto has_same_state = [&](int other) {
            return labels_[other].unserved == label.unserved && labels_[other].place == label.place;
        };
        return slots_[find_slot(slots_, mix(state), has_same_state)];
    }

    void double_slots() {
        for (const int head : std::exchange(slots_, std::vector<int>(2 * slots_.size(), -1))) {
            if (head >= 0) bucket_of(labels_[head]) = head;
        }
    }

    const Dissection& dissection_;
    const Relaxation& relaxation_;
    double cutoff_;
    double min_pruned_bound_ = kInfinity;
    std::vector<int> counter_of_side_;  // -1 for a side that is not counted
    int counter_count_ = 0;
    std::vector<Count> counts_;        // of the label that is being offered
    std::vector<Count> label_counts_;  // label x counter
    std::vector<Label> labels_;
    std::vector<int> slots_;
    int bucket_count_ = 0;
    std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> queue_;
    int tour_ = -1;
};

std::vector<int> overused_sides(const Dissection& dissection, const std::vector<int>& places) {
    std::vector<int> crossings(dissection.side_count(), 0);
    std::vector<int> sides;
    for (const int place : places) {
        if (is_site(place)) continue;
        const int side = dissection.side_crossed_by(place);
        if (++crossings[side] > dissection.options.max_crossings) sides.push_back(side);
    }
    return sides;
}

Trace trace_of(const std::vector<int>& places) {
    std::vector<LeafPortion> portions(1);
    for (const int place : places) {
        if (is_site(place)) {
            portions.back().site = site_at(place);
        } else {
            portions.back().last_portal = portal_of(place);
            portions.push_back({.first_portal = portal_of(place)});
        }
    }
    return {.is_leaf = {true}, .sizes = {count(portions)}, .portions = portions, .steps = {}};
}

// Repeats the search under a rising cutoff. Whenever it uses up its budget, the subgradient ascent gets about as much
// work, and the budget grows.
ShiftResult cheapest_light_tour(const Dissection& dissection, Control& control) {
    Relaxation relaxation(dissection, control);
    std::vector<bool> is_counted(dissection.side_count(), false);
    double lower_bound = relaxation.bound();
    double budget = tuning::kFirstLabelBudget;
    double budget_left = budget;
    while (lower_bound < kInfinity) {
        const double gain = std::max(lower_bound - relaxation.bound(), 0.0);
        const double margin = gain * tuning::kSearchMarginOfGain + tuning::kSearchMarginOfBound * lower_bound;
        LabelSearch search(dissection, relaxation, is_counted, lower_bound + margin);
        switch (search.run(budget_left, control)) {
            case LabelSearch::Outcome::none_below_cutoff:
                lower_bound = search.min_pruned_bound();
                break;
            case LabelSearch::Outcome::out_of_budget:
                relaxation.ascend(tuning::kAscentWorkPerLabel * budget);
                for (int side = 0; side < dissection.side_count(); ++side) {
                    if (relaxation.multiplier(side) > 0) is_counted[side] = true;
                }
                lower_bound = std::max(lower_bound, relaxation.bound());
                budget *= tuning::kLabelBudgetGrowth;
                budget_left = budget;
                break;
            case LabelSearch::Outcome::found:
                const std::vector<int> places = search.tour_places();
                const std::vector<int> overused = overused_sides(dissection, places);
                if (overused.empty()) {
                    return {.finished = true,
                            .cost = search.tour_cost(),
                            .trace = trace_of(places),
                            .portal_locations = dissection.portal_locations()};
                }
                for (const int side : overused) is_counted[side] = true;
                lower_bound = std::max(lower_bound, search.tour_cost());
        }
    }
    return {.finished = true};
}

}  // namespace

ShiftResult search_light_tour(const Sites& sites, GridPoint shift, const LightTourOptions& options, Control& control) {
    return run_or_abort([&] { return cheapest_light_tour(Dissection(sites, shift, options), control); });
}

}  // namespace emvrp::ptas
