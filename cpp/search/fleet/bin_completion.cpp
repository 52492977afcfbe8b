#include "search/fleet/bin_completion.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "model/route.hpp"
#include "search/fleet/tuning.hpp"
#include "support/sorting.hpp"

namespace emvrp::search::fleet {
namespace {

// Deliveries and pickups, with the one that has the larger total as `primary`. If both sums fit a vehicle, then some
// order of its stops is feasible.
struct Size {
    double primary = 0;
    double secondary = 0;

    Size operator-(const Size& other) const { return {primary - other.primary, secondary - other.secondary}; }
    Size operator+(const Size& other) const { return {primary + other.primary, secondary + other.secondary}; }
    [[nodiscard]] bool fits(const Size& room) const { return primary <= room.primary && secondary <= room.secondary; }
    auto operator<=>(const Size&) const = default;
};

struct Packing {
    std::vector<Stops> bins;  // Each wastes little enough room to leave the rest a chance.
    Stops unpacked;
};

// One truncated search. It opens a bin with the largest free item, and branches on the ways to complete that bin.
class BinCompletion {
public:
    // The items come largest first. Up to `deferrals` of those that would open a bin may stay unpacked instead.
    BinCompletion(Stops items, const std::vector<Size>& size_of, Size capacity, int deferrals, Rng& rng)
        : items_(std::move(items)),
          capacity_(capacity),
          deferrals_(deferrals),
          rng_(rng),
          states_(items_.size(), State::free),
          best_{.bins = {}, .unpacked = items_} {
        for (const int item : items_) sizes_.push_back(size_of[item]);
    }

    // `slack` is the room that all bins together may waste. The best packing completes the most bins, and among those
    // leaves the most items, since many small items are easier to pack later than a few large ones.
    Packing run(int bins, Size slack) {
        using namespace tuning;
        const auto skewed_share = [&] {
            const double first = rng_.uniform();
            return first * rng_.uniform();
        };
        // Each search draws its own parameters. The limit has a heavy tail: most searches are short and a few are long.
        look_limit_ = kMinLooks / (kMinLooks / kMaxLooks + skewed_share());
        const bool blinks = rng_.below(2) == 1;
        const double blink_rate = rng_.uniform() * kMaxPackingBlinkRate;
        blink_rate_ = blinks ? blink_rate : 0;
        waste_factor_ = 1 + skewed_share() * bins;
        open_bin(0, bins, slack);
        return std::move(best_);
    }

    [[nodiscard]] double looks() const { return looks_ + tuning::kLooksPerItemSorted * count(items_); }

private:
    enum class State : std::uint8_t { free, packed, deferred };
    struct OpenBin {
        int first_item = 0;
        int bins_left = 0;  // including this one
        Size slack;
        Size max_waste;  // this bin's share of the slack
    };

    [[nodiscard]] bool is_done() const { return best_.unpacked.empty() || looks_ > look_limit_; }

    void open_bin(int first_item, int bins_left, Size slack) {
        while (first_item < count(items_) && states_[first_item] != State::free) ++first_item;
        const int unpacked = count(items_) - count(packed_);
        const std::pair score{count(bin_ends_), unpacked};
        if (unpacked == 0 || score > std::pair{count(best_.bins), count(best_.unpacked)}) record_best();
        if (first_item == count(items_) || bins_left == 0 || !sizes_[first_item].fits(capacity_)) return;

        const double share = std::min(1.0, waste_factor_ / bins_left);
        const OpenBin bin{.first_item = first_item,
                          .bins_left = bins_left,
                          .slack = slack,
                          .max_waste = {share * slack.primary, share * slack.secondary}};
        pack_item(bin, first_item, capacity_);
        if (deferrals_ == 0 || is_done()) return;
        --deferrals_;
        states_[first_item] = State::deferred;
        open_bin(first_item, bins_left, slack);
        states_[first_item] = State::free;
        ++deferrals_;
    }

    // Adds the item to the bin. It then tries each smaller item as the next, and finally tries closing the bin.
    void pack_item(const OpenBin& bin, int item, Size room) {
        room = room - sizes_[item];
        states_[item] = State::packed;
        packed_.push_back(items_[item]);
        looks_ += tuning::kLooksPerItemPacked;
        const auto too_large = [&](const Size& size) { return size.primary > room.primary; };
        const auto first_fitting = std::partition_point(sizes_.begin() + item + 1, sizes_.end(), too_large);
        const Size* last_tried = nullptr;
        for (int next = static_cast<int>(first_fitting - sizes_.begin()); next < count(items_) && !is_done();
             ++next, ++looks_) {
            const double room_after = room.primary - sizes_[next].primary;
            // Even if all later items were as large as this one, they could not fill the bin.
            if (room_after > bin.max_waste.primary + (count(items_) - next - 1) * sizes_[next].primary) break;
            if (states_[next] != State::free) continue;
            // The room that would remain is too large to waste, and too small for any item.
            if (room_after > bin.max_waste.primary && room_after < sizes_.back().primary) continue;
            // Items of equal size are interchangeable.
            if (!sizes_[next].fits(room) || (last_tried != nullptr && *last_tried == sizes_[next])) continue;
            last_tried = &sizes_[next];
            pack_item(bin, next, room);
        }
        // A blink passes over a completion, which varies the search. The last two bins never blink.
        if (!is_done() && room.fits(bin.max_waste) && (bin.bins_left <= 2 || !rng_.chance(blink_rate_))) {
            bin_ends_.push_back(count(packed_));
            open_bin(bin.first_item, bin.bins_left - 1, bin.slack - room);
            bin_ends_.pop_back();
        }
        packed_.pop_back();
        states_[item] = State::free;
    }

    void record_best() {
        best_.bins.resize(bin_ends_.size());
        for (int bin = 0; bin < count(bin_ends_); ++bin) {
            const int begin = bin == 0 ? 0 : bin_ends_[bin - 1];
            best_.bins[bin].assign(packed_.begin() + begin, packed_.begin() + bin_ends_[bin]);
        }
        best_.unpacked.clear();
        for (int item = 0; item < count(items_); ++item) {
            if (states_[item] != State::packed) best_.unpacked.push_back(items_[item]);
        }
        looks_ += count(items_);
    }

    Stops items_;
    Size capacity_;
    int deferrals_;
    Rng& rng_;
    std::vector<Size> sizes_;
    std::vector<State> states_;
    Stops packed_;               // bin after bin
    std::vector<int> bin_ends_;  // where each closed bin ends in packed_
    Packing best_;
    double waste_factor_ = 1;  // A bin may waste this many times its even share of the slack.
    double blink_rate_ = 0;
    double looks_ = 0;
    double look_limit_ = 0;
};

// The large neighbourhood search around BinCompletion.
class Packer {
public:
    explicit Packer(const Instance& instance)
        : vehicles_(instance.vehicles), capacity_{Load::scale(instance), Load::scale(instance)} {
        Size total;
        for (int node = 0; node < instance.size(); ++node) {
            const Load load = Load::visit(instance, instance.sole_type(), node);
            size_of_.push_back({load.deliveries, load.pickups});
            total = total + size_of_.back();
        }
        if (total.secondary > total.primary) {
            for (Size& size : size_of_) std::swap(size.primary, size.secondary);
            std::swap(total.primary, total.secondary);
        }
        const double fleet_room = vehicles_ * capacity_.primary;
        const double with_rounding = fleet_room + rounding_error(instance.size(), fleet_room);
        slack_ = Size{with_rounding, with_rounding} - total;
    }

    std::vector<Stops> run(const Routes& start, Budget& budget, Rng& rng) {
        auto& [bins, unpacked] = packing_;
        const Size even_share{slack_.primary / vehicles_, slack_.secondary / vehicles_};
        for (const auto& [type, stops] : start) {
            const Size room = room_in(stops);
            const bool within_capacity = Size{}.fits(room);
            if (count(bins) < vehicles_ && within_capacity && room.fits(even_share)) {
                bins.push_back(stops);
            } else {
                unpacked.insert(unpacked.end(), stops.begin(), stops.end());
            }
        }
        while (!unpacked.empty() && !budget.exhausted()) budget.spend(repack(rng) / tuning::kLooksPerIteration);
        return unpacked.empty() ? bins : std::vector<Stops>();
    }

private:
    [[nodiscard]] Size room_in(const Stops& bin) const {
        Size room = capacity_;
        for (const int item : bin) room = room - size_of_[item];
        return room;
    }

    // Empties some bins, and accepts what the search packs instead if that makes no fewer. Returns the looks taken.
    double repack(Rng& rng) {
        std::vector<Stops>& bins = packing_.bins;
        rng.shuffle(bins);
        Stops items = packing_.unpacked;
        const int wanted = count(items) + 1 + rng.below(tuning::kMaxItemsUnpacked);
        int kept = count(bins);
        while (kept > 0 && count(items) < wanted) {
            const Stops& emptied = bins[--kept];
            items.insert(items.end(), emptied.begin(), emptied.end());
        }
        Size slack = slack_;
        for (int bin = 0; bin < kept; ++bin) slack = slack - room_in(bins[bin]);
        rng.shuffle(items);
        stable_sort_descending_by(items, [&](int item) { return size_of_[item].secondary; });
        stable_sort_descending_by(items, [&](int item) { return size_of_[item].primary; });
        const int deferrals = rng.below(2) == 1 ? vehicles_ - count(bins) : 0;
        BinCompletion search(std::move(items), size_of_, capacity_, deferrals, rng);
        Packing result = search.run(vehicles_ - kept, slack);
        if (result.unpacked.empty() || kept + count(result.bins) >= count(bins)) {
            bins.resize(kept);
            std::ranges::move(result.bins, std::back_inserter(bins));
            packing_.unpacked = std::move(result.unpacked);
        }
        return search.looks() + count(size_of_);
    }

    int vehicles_;
    Size capacity_;
    Size slack_;  // the room that the whole fleet has left once every stop is aboard
    std::vector<Size> size_of_;
    Packing packing_;
};

}  // namespace

bool is_overloaded(const Instance& instance, const Route& route) {
    const VehicleType& type = instance.sole_type();
    Load load;
    for (const int stop : route.stops) load = Load::join(instance, type, load, {}, Load::visit(instance, type, stop));
    return load.excess(type) > 0;
}

Routes pack_stops(const Instance& instance, const Routes& start, Budget& budget, Rng& rng) {
    std::vector<Stops> bins = Packer(instance).run(start, budget, rng);
    for (Stops& stops : bins) {
        // In this order the load first falls and then rises, so it peaks at a depot, where it is known to fit.
        stable_sort_by(stops, [&](int stop) {
            const Load load = Load::visit(instance, instance.sole_type(), stop);
            return load.deliveries < load.pickups;
        });
    }
    return as_routes(bins);
}

}  // namespace emvrp::search::fleet
