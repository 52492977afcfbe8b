#include "ptas/budgeted/linking.hpp"

#include <algorithm>
#include <utility>

namespace emvrp::ptas {

void Linking::prepare(int most_open) {
    most_open_ = most_open;
    end_in_.clear();
    slot_of_.assign(ends_.size(), -1);
}

void Linking::load(std::span<const Portion> left, std::span<const Portion> right) {
    for (const int end : end_in_) {
        if (end >= 0) slot_of_[end] = -1;
    }
    parts_.assign(left.begin(), left.end());
    parts_.insert(parts_.end(), right.begin(), right.end());
    left_slots_ = 2 * count(left);
    loose_ = 0;
    const int slots = 2 * count(parts_);
    end_in_.resize(slots);
    partner_.resize(slots);
    far_end_.resize(slots);
    for (int slot = 0; slot < slots; ++slot) {
        end_in_[slot] = ends_.end_of(parts_[slot / 2], slot % 2 == 1);
        far_end_[slot] = slot ^ 1;
        partner_[slot] = kOpen;
        if (end_in_[slot] < 0) continue;
        slot_of_[end_in_[slot]] = slot;
        ++loose_;
    }
}

void Linking::link(int a, int b) {
    partner_[a] = b;
    partner_[b] = a;
    const int far_a = far_end_[a];
    const int far_b = far_end_[b];
    far_end_[far_a] = far_b;
    far_end_[far_b] = far_a;
    loose_ -= 2;
}

double Linking::link_greedily() {
    double worst = 0;
    for (const bool paying : {true, false, false}) {  // the last pass may be needed to close the tour
        if (!paying && loose_ <= most_open_) break;
        offers_.clear();
        for (int a = 0; a < count(end_in_); ++a) {
            for (int b = 0; b < a && end_in_[a] >= 0 && partner_[a] == kOpen; ++b) {
                if (end_in_[b] < 0 || partner_[b] != kOpen) continue;
                const double open = ends_[end_in_[a]].charge + ends_[end_in_[b]].charge;
                const double loss = ends_.length(end_in_[a], end_in_[b]) - open;
                if (loss < 0 || !paying) offers_.emplace_back(loss, a, b);
            }
        }
        std::ranges::sort(offers_);
        for (const auto& [loss, a, b] : offers_) {
            if (!paying && loose_ <= most_open_) break;
            if (partner_[a] != kOpen || partner_[b] != kOpen || !can_link(a, b)) continue;
            link(a, b);
            worst = std::max(worst, loss / 2);
        }
    }
    return worst;
}

bool Linking::follow_guide(const Cell& cell) {
    const auto free_slot = [&](int site, bool leaving) {
        const int end = ends_.first_end(site);
        const bool second = site == 0 ? leaving : partner_[slot_of_[end]] != kOpen;
        return slot_of_[end + (second ? 1 : 0)];
    };
    for (int end = 0; end < ends_.size(); end += 2) {
        const int next = scene_.guide.next(ends_[end].site);
        if (next < 0 || !scene_.surroundings.inside(next, end < ends_.on_left() ? cell.right : cell.left)) continue;
        const int a = free_slot(ends_[end].site, true);
        const int b = free_slot(next, false);
        if (!can_link(a, b)) return false;
        link(a, b);
    }
    return true;
}

int Linking::search(double bound, std::span<const float> least_left, std::span<const float> least_right,
                    const double& limit, const std::function<void(double)>& found) {
    least_.resize(end_in_.size());
    order_.clear();
    int open = 0;
    for (int slot = 0; slot < count(end_in_); ++slot) {
        const int end = end_in_[slot];
        if (end < 0) continue;
        least_[slot] = slot < left_slots_ ? least_left[end] : least_right[end];
        if (ends_.links(end).empty()) {
            ++open;
            bound += ends_[end].charge - least_[slot];
            continue;
        }
        partner_[slot] = kUndecided;
        order_.push_back(slot);
    }
    if (open > most_open_ || bound >= limit) return 1;
    std::ranges::sort(order_, std::greater(),
                      [&](int slot) { return std::pair(ends_[end_in_[slot]].charge, end_in_[slot]); });
    leaves_left_ = scene_.breadth.leaves_per_pair;
    limit_ = &limit;
    found_ = &found;
    descend(0, bound, open);
    return scene_.breadth.leaves_per_pair - leaves_left_;
}

void Linking::descend(int level, double estimate, int open) {
    while (level < count(order_) && partner_[order_[level]] != kUndecided) ++level;
    if (level == count(order_)) {
        --leaves_left_;
        (*found_)(estimate);
        return;
    }
    const int slot = order_[level];
    estimate -= least_[slot];
    const double if_open = estimate + ends_[end_in_[slot]].charge;
    // A lone site's two ends are alike, so its first is linked only after its second.
    const auto may_link = [&](int at) {
        return end_in_[at] % 2 == 1 || end_in_[at ^ 1] != end_in_[at] + 1 || partner_[at ^ 1] >= 0;
    };
    const int leaves_before = leaves_left_;
    bool open_is_tried = open >= most_open_;
    const auto leave_open = [&] {
        open_is_tried = true;
        if (if_open >= *limit_ || leaves_left_ <= 0) return;
        partner_[slot] = kOpen;
        descend(level + 1, if_open, open + 1);
    };
    const auto follow = [&](int other, double length) {
        if (other < 0 || partner_[other] != kUndecided || !may_link(other) || !can_link(slot, other)) return;
        const double if_linked = estimate + length - least_[other];
        if (!open_is_tried && if_open < if_linked) leave_open();
        if (if_linked >= *limit_ || leaves_left_ <= 0) return;
        const int far_own = far_end_[slot];
        const int far_other = far_end_[other];
        link(slot, other);
        descend(level + 1, if_linked, open);
        loose_ += 2;
        far_end_[far_own] = slot;
        far_end_[far_other] = other;
        partner_[other] = kUndecided;
    };
    if (may_link(slot)) {
        for (const LooseEnds::Link& option : ends_.links(end_in_[slot])) {
            if (leaves_left_ <= 0 || estimate + option.loss >= *limit_) break;
            follow(slot_of_[option.to + 1], option.length);
            follow(slot_of_[option.to], option.length);
        }
    }
    if (!open_is_tried) leave_open();
    if (leaves_left_ == leaves_before) --leaves_left_;
    partner_[slot] = kUndecided;
}

void Linking::string_parts(std::vector<Portion>& portions, std::vector<Step>& recipe) {
    portions.clear();
    recipe.clear();
    strung_.assign(parts_.size(), 0);
    const auto entered_at = [&](int slot) {
        strung_[slot / 2] = 1;
        recipe.push_back(static_cast<Step>(4 * (slot / 2) + (slot % 2 == 1 ? kReversed : 0)));
        return slot % 2 == 0 ? parts_[slot / 2] : parts_[slot / 2].reversed();
    };
    const auto string_from = [&](int slot) {
        Portion portion = entered_at(slot);
        for (; partner_[slot ^ 1] >= 0; slot = partner_[slot ^ 1]) {
            const int next = partner_[slot ^ 1];
            portion = join(portion, ends_.length(end_in_[slot ^ 1], end_in_[next]), entered_at(next));
        }
        recipe.back() |= kEndsPortion;
        portions.push_back(portion);
    };
    // A portion runs from the tour's start, or toward its end, so those two are never reversed.
    for (int slot = 0; slot < count(end_in_); slot += 2) {
        if (parts_[slot / 2].first == kTourStart) string_from(slot);
    }
    for (int slot = 0; slot < count(end_in_); ++slot) {
        if (partner_[slot] == kOpen && end_in_[slot] >= 0 && strung_[slot / 2] == 0) string_from(slot);
    }
}

}  // namespace emvrp::ptas
