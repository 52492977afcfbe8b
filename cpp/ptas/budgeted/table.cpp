#include "ptas/budgeted/table.hpp"

#include <bit>

namespace emvrp::ptas {
namespace {

// Grows by half, and never shrinks: a table that is reused does not clear its memory again.
template <class T>
void make_room(std::vector<T>& items, std::size_t size) {
    if (items.size() >= size) return;
    items.reserve(size + size / 2);
    items.resize(size + size / 2);
}

}  // namespace

void Table::reset(int most_portions, int most_steps) {
    most_portions_ = most_portions;
    most_steps_ = most_steps;
    entries_.clear();
    back_pointers_.clear();
    slots_.assign(32, -1);
}

void Table::rehash(std::size_t slots) {
    slots_.assign(slots, -1);
    for (int index = 0; index < size(); ++index) slots_[slot_of(entries_[index].key)] = index;
}

int Table::add(std::uint64_t key) {
    if (2 * entries_.size() >= slots_.size()) rehash(4 * slots_.size());
    entries_.push_back({key});
    slots_[slot_of(key)] = size();
    back_pointers_.emplace_back();
    make_room(portions_, entries_.size() * most_portions_);
    make_room(steps_, entries_.size() * (most_steps_ + 1));
    return size() - 1;
}

void Table::write(int index, std::span<const Portion> portions, BackPointer from, std::span<const Step> recipe) {
    const auto at = static_cast<std::size_t>(index);
    entries_[at].portions = count(portions);
    back_pointers_[at] = from;
    std::ranges::copy(portions, portions_.data() + at * most_portions_);
    Step* steps = steps_.data() + at * (most_steps_ + 1);
    steps[0] = static_cast<Step>(recipe.size());
    std::ranges::copy(recipe, steps + 1);
}

void Table::copy_to(Table& target, std::span<const int> kept, bool searchable) const {
    target.most_portions_ = searchable ? most_portions_ : 0;
    target.most_steps_ = searchable ? most_steps_ : 0;
    for (const int index : kept) {
        target.most_portions_ = std::max(target.most_portions_, entries_[index].portions);
        target.most_steps_ = std::max(target.most_steps_, count(recipe(index)));
    }
    target.entries_.resize(kept.size());
    target.back_pointers_.resize(kept.size());
    target.portions_.resize(std::max(target.portions_.size(), kept.size() * target.most_portions_));
    target.steps_.resize(std::max(target.steps_.size(), kept.size() * (target.most_steps_ + 1)));
    for (int at = 0; at < count(kept); ++at) {
        target.entries_[at] = entries_[kept[at]];
        target.write(at, portions(kept[at]), back_pointers_[kept[at]], recipe(kept[at]));
    }
    if (searchable) target.rehash(std::bit_ceil(4 * kept.size() + 8));
}

void Table::release() {
    entries_ = std::vector<Entry>();
    portions_ = std::vector<Portion>();
}

}  // namespace emvrp::ptas
