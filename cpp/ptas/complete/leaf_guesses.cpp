#include "ptas/complete/leaf_guesses.hpp"

#include <algorithm>
#include <array>

namespace emvrp::ptas {
namespace {

constexpr int kSidesOfLeaf = 4;

class LeafEnumeration {
public:
    explicit LeafEnumeration(CellFiller& filler)
        : filler_(filler),
          dissection_(filler.pass().dissection),
          is_ordered_(filler.pass().is_ordered),
          site_(dissection_.tree.site_in(filler.cell())),
          portals_(dissection_.portals_around(filler.cell())) {
        int side_count = 0;
        for (const int portal : portals_) {
            const int side = dissection_.side_of(portal);
            if (side_count == 0 || sides_[side_count - 1] != side) sides_[side_count++] = side;
        }
        crossings_left_.fill(dissection_.options.max_crossings);
        crossings_left_[kSidesOfLeaf] = 2;
    }

    // Offers the portions so far if they make an entry, and tries each portion that can follow. With order, they are
    // added as the tour drives them. Without it, those that touch the site come first.
    void extend() {
        if (site_ == kDepotSite && configuration_.empty()) {
            if (portals_.empty()) try_portion({kTourStart, kTourEnd}, true);
            for (const int last : portals_) try_portion({kTourStart, last}, true);
            return;
        }
        const bool is_closed = dissection_.sites.closed;
        const bool must_serve = site_ != kNoSite && serving_portion_ < 0;
        const bool must_return = site_ == kDepotSite && is_closed && !has_tour_end_;
        const bool is_entry = !must_serve && !must_return;
        if (is_entry) offer();
        if (is_ordered_ && has_tour_end_) return;
        for (const int first : portals_) {
            if (crossings_left(first) == 0 || !filler_.admits_entrance(configuration_, totals_, first)) continue;
            if (must_return || (must_serve && !is_closed)) try_portion({first, kTourEnd}, must_serve);
            for (const int last : portals_) {
                if (must_serve && (is_ordered_ || first >= last)) try_portion({first, last}, true);
                if (first == last) continue;  // turning back at a portal would only use up crossings
                if (is_ordered_ || (is_entry && is_canonical_next({first, last}))) try_portion({first, last}, false);
            }
        }
    }

private:
    // Without order, each multiset of passing portions is made once: in canonical direction and ascending order.
    [[nodiscard]] bool is_canonical_next(PortionEnds ends) const {
        const bool follows_passing_portion =
            count(configuration_) > serving_portion_ + 1 && is_portal(configuration_.back().last);
        return ends.first > ends.last && (!follows_passing_portion || ends >= configuration_.back());
    }

    // How often the side at this end may still be crossed.
    int& crossings_left(int end) {
        if (!is_portal(end)) return crossings_left_[kSidesOfLeaf];
        return crossings_left_[std::ranges::find(sides_, dissection_.side_of(end)) - sides_.begin()];
    }

    [[nodiscard]] PortionTotals totals_of(PortionEnds ends, bool serves_site) const {
        const auto location = [&](int end) {
            return is_portal(end) ? dissection_.portal_locations()[end] : dissection_.sites.location(site_);
        };
        if (!serves_site) return {.length = straight_line(location(ends.first), location(ends.last))};
        const Point site = dissection_.sites.location(site_);
        const double to_site = straight_line(location(ends.first), site);
        const double demand = dissection_.sites.demands[site_];
        return {.length = to_site + straight_line(site, location(ends.last)),
                .demand = demand,
                .cost = demand * to_site,
                .sites = filler_.pass().relaxation != nullptr ? bit_of(site_) : 0};
    }

    // Appends the portion if the limit of r allows it, extends the result, and takes the portion off again.
    void try_portion(PortionEnds ends, bool serves_site) {
        int& left_at_first = crossings_left(ends.first);
        int& left_at_last = crossings_left(ends.last);
        const bool is_same_side = &left_at_first == &left_at_last;
        if (left_at_first == 0 || left_at_last < (is_same_side ? 2 : 1)) return;
        --left_at_first;
        --left_at_last;
        if (serves_site) serving_portion_ = count(configuration_);
        const bool had_tour_end = has_tour_end_;
        if (ends.last == kTourEnd) has_tour_end_ = true;
        configuration_.push_back(ends);
        totals_.push_back(totals_of(ends, serves_site));

        if (filler_.admits_prefix(configuration_, totals_)) extend();

        totals_.pop_back();
        configuration_.pop_back();
        has_tour_end_ = had_tour_end;
        if (serves_site) serving_portion_ = -1;
        ++left_at_first;
        ++left_at_last;
    }

    void offer() {
        if (is_ordered_) {
            filler_.select(configuration_);
            filler_.offer_ordered(totals_, {.choice = serving_portion_});
            return;
        }
        canonical_.clear();
        double length = 0;
        for (int portion = 0; portion < count(configuration_); ++portion) {
            canonical_.push_back(undirected(configuration_[portion]));
            length += totals_[portion].length;
        }
        std::ranges::sort(canonical_);
        int serving_portion = -1;
        if (serving_portion_ >= 0) {
            const auto position = std::ranges::find(canonical_, undirected(configuration_[serving_portion_]));
            serving_portion = static_cast<int>(position - canonical_.begin());
        }
        filler_.select(canonical_);
        filler_.offer_unordered(dissection_.sites.vehicle_weight * length, {.choice = serving_portion});
    }

    CellFiller& filler_;
    const Dissection& dissection_;
    bool is_ordered_;
    int site_;
    const std::vector<int>& portals_;
    std::array<int, kSidesOfLeaf> sides_{};
    std::array<int, kSidesOfLeaf + 1> crossings_left_{};  // the last counts the two ends of the tour

    std::vector<PortionEnds> configuration_;
    std::vector<PortionTotals> totals_;
    std::vector<PortionEnds> canonical_;
    int serving_portion_ = -1;
    bool has_tour_end_ = false;
};

}  // namespace

void guess_leaf_entries(CellFiller& filler) { LeafEnumeration(filler).extend(); }

}  // namespace emvrp::ptas
