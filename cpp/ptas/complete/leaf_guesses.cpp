#include "ptas/complete/leaf_guesses.hpp"

#include <algorithm>
#include <array>

namespace emvrp::ptas {
namespace {

constexpr int kSides = 4;

class Guesser {
public:
    explicit Guesser(CellFiller& filler)
        : filler_(filler),
          dissection_(filler.sweep().dissection),
          is_ordered_(filler.sweep().is_ordered),
          site_(dissection_.site_in(filler.cell())),
          around_(dissection_.portals.around(filler.cell())) {
        int sides = 0;
        for (const int portal : around_) {
            const int arm = dissection_.portals.arm(portal);
            if (sides == 0 || arms_[sides - 1] != arm) arms_[sides++] = arm;
        }
        rooms_.fill(dissection_.lightness.crossings);
        rooms_[kSides] = 2;
    }

    // In order, the portions are added as the tour drives them. Otherwise the site's come first, and the passes rise.
    void extend() {
        const bool is_closed = dissection_.sites.closed;
        if (site_ == 0 && key_.empty()) {
            if (around_.empty()) add({kTourStart, kTourEnd}, true);
            for (const int last : around_) add({kTourStart, last}, true);
            return;
        }
        const bool awaits_site = site_ >= 0 && serving_ < 0;
        const bool awaits_end = site_ == 0 && is_closed && !has_ended_;
        if (!awaits_site && !awaits_end) offer();
        if (is_ordered_ && has_ended_) return;
        for (const int first : around_) {
            if (room(first) == 0) continue;
            if (awaits_end || (awaits_site && !is_closed)) add({first, kTourEnd}, awaits_site);
            for (const int last : around_) {
                if (awaits_site && (is_ordered_ || first >= last)) add({first, last}, true);
                if (is_ordered_ ? first != last : !awaits_site && !awaits_end && rises({first, last})) {
                    add({first, last}, false);  // turning back at a portal would only spend crossings
                }
            }
        }
    }

private:
    [[nodiscard]] bool rises(Ends pass) const {
        const bool follows_pass = count(key_) > serving_ + 1 && key_.back().last >= 0;
        return pass.first > pass.last && (!follows_pass || pass >= key_.back());
    }

    // How often the leaf's side at this end may still be crossed.
    int& room(int end) {
        return rooms_[end < 0 ? kSides : std::ranges::find(arms_, dissection_.portals.arm(end)) - arms_.begin()];
    }

    [[nodiscard]] Haul haul_of(Ends ends, bool serves) const {
        const auto place = [&](int end) {
            return end < 0 ? dissection_.sites.place(site_) : dissection_.portals.places()[end];
        };
        if (!serves) return {straight_line(place(ends.first), place(ends.last))};
        const Point site = dissection_.sites.place(site_);
        const double reach = straight_line(place(ends.first), site);
        const double demand = dissection_.sites.demands[site_];
        const SiteSet sites = filler_.sweep().relaxation != nullptr ? bit_of(site_) : 0;
        return {reach + straight_line(site, place(ends.last)), demand, demand * reach, sites};
    }

    void add(Ends ends, bool serves) {
        int& in = room(ends.first);
        int& out = room(ends.last);
        if (in == 0 || out < (&in == &out ? 2 : 1)) return;
        --in;
        --out;
        if (serves) serving_ = count(key_);
        const bool had_ended = has_ended_;
        has_ended_ = has_ended_ || ends.last == kTourEnd;
        key_.push_back(ends);
        hauls_.push_back(haul_of(ends, serves));
        if (filler_.admits_start(key_, hauls_)) extend();
        hauls_.pop_back();
        key_.pop_back();
        has_ended_ = had_ended;
        if (serves) serving_ = -1;
        ++in;
        ++out;
    }

    void offer() {
        if (is_ordered_) {
            filler_.turn_to(key_);
            filler_.offer(hauls_, {{}, serving_});
            return;
        }
        sorted_.clear();
        double length = 0;
        for (int at = 0; at < count(key_); ++at) {
            sorted_.push_back(undirected(key_[at]));
            length += hauls_[at].length;
        }
        std::ranges::sort(sorted_);
        const auto served =
            serving_ < 0 ? -1 : std::ranges::find(sorted_, undirected(key_[serving_])) - sorted_.begin();
        filler_.turn_to(sorted_);
        filler_.offer(dissection_.sites.vehicle_weight * length, {{}, static_cast<int>(served)});
    }

    CellFiller& filler_;
    const Dissection& dissection_;
    bool is_ordered_;
    int site_;
    const std::vector<int>& around_;
    std::array<int, kSides> arms_{};
    std::array<int, kSides + 1> rooms_{};  // and last, the two ends of the tour
    std::vector<Ends> key_;
    std::vector<Haul> hauls_;
    std::vector<Ends> sorted_;
    int serving_ = -1;
    bool has_ended_ = false;
};

}  // namespace

void guess_leaf(CellFiller& filler) { Guesser(filler).extend(); }

}  // namespace emvrp::ptas
