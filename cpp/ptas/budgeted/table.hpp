// One cell's budgeted table. Entries live in flat arrays and are found by open addressing on a packed key.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "model/portion.hpp"
#include "ptas/fill.hpp"

namespace emvrp::ptas {

class Table {
public:
    struct Entry {
        std::uint64_t key = 0;
        double rank = 0;    // the estimate by which entries compete
        double inside = 0;  // that, without the charges of its open ends
        int portions = 0;
    };

    // Empties the table and sets the room that each entry has.
    void reset(int most_portions, int most_steps);

    [[nodiscard]] int size() const { return count(back_pointers_); }
    [[nodiscard]] int most_portions() const { return most_portions_; }

    Entry& entry(int index) { return entries_[index]; }
    [[nodiscard]] const Entry& entry(int index) const { return entries_[index]; }
    [[nodiscard]] BackPointer back_pointer(int index) const { return back_pointers_[index]; }
    [[nodiscard]] std::span<const Portion> portions(int index) const {
        return {portions_.data() + static_cast<std::size_t>(index) * most_portions_,
                static_cast<std::size_t>(entries_[index].portions)};
    }
    [[nodiscard]] std::span<const Step> recipe(int index) const {
        const Step* steps = steps_.data() + static_cast<std::size_t>(index) * (most_steps_ + 1);
        return {steps + 1, steps[0]};
    }

    // The entry under the key, or -1.
    [[nodiscard]] int find(std::uint64_t key) const { return slots_[slot_of(key)]; }

    // A new entry under the key, to be filled by write().
    int add(std::uint64_t key);
    void write(int index, std::span<const Portion> portions, BackPointer from, std::span<const Step> recipe);

    // A table of just these entries, in this order and with no spare room.
    void copy_to(Table& target, std::span<const int> kept, bool searchable) const;

    // Once the parent is filled, only the back-pointers and recipes are needed.
    void release();

private:
    [[nodiscard]] std::size_t slot_of(std::uint64_t key) const {
        const std::size_t mask = slots_.size() - 1;
        std::size_t slot = key & mask;
        while (slots_[slot] >= 0 && entries_[slots_[slot]].key != key) slot = (slot + 1) & mask;
        return slot;
    }
    void rehash(std::size_t slots);

    int most_portions_ = 0;
    int most_steps_ = 0;
    std::vector<Entry> entries_;
    std::vector<Portion> portions_;
    std::vector<BackPointer> back_pointers_;
    std::vector<Step> steps_;  // each recipe after its length
    std::vector<int> slots_;
};

}  // namespace emvrp::ptas
