#include "ptas/complete/entries.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "support/rng.hpp"

namespace emvrp::ptas {
namespace {

constexpr std::size_t kFirstSlots = 512;

template <class... Vectors>
double bytes_of(const Vectors&... vectors) {
    return static_cast<double>(((vectors.size() * sizeof(typename Vectors::value_type)) + ...));
}

}  // namespace

std::uint32_t hash_of(std::span<const Ends> key) {
    std::uint64_t hash = 0;
    for (const Ends& ends : key) hash = (std::rotl(hash, 23) + std::bit_cast<std::uint64_t>(ends)) * kScatter;
    return static_cast<std::uint32_t>(hash >> 32U);
}

int FilledCell::key_of(int entry) const {
    return static_cast<int>(std::ranges::upper_bound(keys_, entry, {}, &Offsets::entry) - keys_.begin()) - 1;
}

double FilledCell::bytes() const { return bytes_of(keys_, ends_, costs_, hauls_, origins_); }

void FilledCell::keep_only_origins() {
    FilledCell bare;
    bare.origins_ = std::move(origins_);
    *this = std::move(bare);
}

GrowingCell::GrowingCell(double vehicle_weight, double outside, double ceiling)
    : vehicle_weight_(vehicle_weight), outside_(outside), ceiling_(ceiling), slots_(kFirstSlots) {
    keys_.reserve(kFirstSlots);
    ends_.reserve(2 * kFirstSlots);
    kept_.reserve(kFirstSlots);
    hauls_.reserve(2 * kFirstSlots);
}

void GrowingCell::turn_to(std::span<const Ends> key) {
    check_ = hash_of(key);
    for (slot_ = check_ & (slots_.size() - 1);; slot_ = (slot_ + 1) & (slots_.size() - 1)) {
        const Slot slot = slots_[slot_];
        if (slot.key < 0 || (slot.check == check_ && std::ranges::equal(key, ends_of(keys_[slot.key])))) return;
    }
}

Offered GrowingCell::kept(int entry, const Offered& like) const {
    return {like.key, {hauls_.data() + kept_[entry].hauls, like.hauls.size()}, kept_[entry].cost};
}

// Put `one` in the place of `other` in any tour. The portions carry the demand of other cells, which falls from all of
// it to none. The legs between them carry the demand of the later portions.
inline bool GrowingCell::beats(const Offered& one, const Offered& other) const {
    double dearer = one.cost - other.cost;
    const int portions = count(one.hauls);
    double longer = 0;
    double most_longer = 0;
    for (int at = 0; at < portions && one.key[at].last != kTourEnd; ++at) {
        longer += one.hauls[at].length - other.hauls[at].length;
        most_longer = one.key[at].first == kTourStart ? longer : std::max(most_longer, longer);
    }
    dearer += outside_ * most_longer;
    if (dearer > 0) return false;
    double own_load = 0;
    double other_load = 0;
    for (int at = portions - 1; at > 0; --at) {
        own_load += one.hauls[at].demand;
        other_load += other.hauls[at].demand;
        // The legs outside cost at most what the ceiling leaves.
        const double extra = own_load - other_load;
        if (extra > 0 && extra * (ceiling_ - other.cost) >= -dearer * (vehicle_weight_ + other_load)) return false;
    }
    return true;
}

bool GrowingCell::is_beaten(const Offered& candidate) const {
    if (slots_[slot_].key < 0) return false;
    for (int entry = keys_[slots_[slot_].key].entry; entry >= 0; entry = kept_[entry].next) {
        if (beats(kept(entry, candidate), candidate)) return true;
    }
    return false;
}

void GrowingCell::file_key(std::span<const Ends> key) {
    slots_[slot_] = {check_, count(keys_)};
    keys_.push_back({ends_.size(), count(key)});
    for (const Ends ends : key) ends_.push_back(ends);
    if (2 * keys_.size() < slots_.size()) return;
    for (const Slot slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
        if (slot.key < 0) continue;
        std::size_t at = slot.check & (slots_.size() - 1);
        while (slots_[at].key >= 0) at = (at + 1) & (slots_.size() - 1);
        slots_[at] = slot;
    }
    turn_to(key);
}

void GrowingCell::add(const Offered& candidate, Origin origin) {
    if (slots_[slot_].key < 0) file_key(candidate.key);
    Key& key = keys_[slots_[slot_].key];
    int vacant = -1;
    for (int* link = &key.entry; *link >= 0;) {
        if (beats(candidate, kept(*link, candidate))) {
            vacant = std::exchange(*link, kept_[*link].next);
        } else {
            link = &kept_[*link].next;
        }
    }
    if (vacant < 0) {
        kept_.push_back({candidate.cost, hauls_.size(), std::exchange(key.entry, count(kept_)), origin});
        for (const Haul& haul : candidate.hauls) hauls_.push_back(haul);
        return;
    }
    Kept& entry = kept_[vacant];
    entry = {candidate.cost, entry.hauls, std::exchange(key.entry, vacant), origin};
    std::ranges::copy(candidate.hauls, hauls_.data() + entry.hauls);
}

double GrowingCell::bytes() const { return bytes_of(slots_, keys_, ends_, kept_, hauls_); }

FilledCell GrowingCell::finish() const {
    FilledCell filled;
    filled.ends_ = ends_;
    filled.costs_.reserve(kept_.size());
    filled.origins_.reserve(kept_.size());
    filled.keys_.reserve(keys_.size() + 1);
    filled.hauls_.reserve(hauls_.size());
    for (const Key& key : keys_) {
        filled.keys_.push_back({key.ends, filled.hauls_.size(), filled.size()});
        for (int entry = key.entry; entry >= 0; entry = kept_[entry].next) {
            filled.costs_.push_back(kept_[entry].cost);
            filled.origins_.push_back(kept_[entry].origin);
            if (hauls_.empty()) continue;
            const Haul* first = hauls_.data() + kept_[entry].hauls;
            for (const Haul& haul : std::span(first, key.portions)) filled.hauls_.push_back(haul);
        }
    }
    filled.keys_.push_back({ends_.size(), filled.hauls_.size(), filled.size()});
    return filled;
}

}  // namespace emvrp::ptas
