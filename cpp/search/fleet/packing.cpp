// Korf's bin completion, on a few random vehicles and the stops that are left over, again and again.
#include "search/fleet/packing.hpp"

#include <algorithm>
#include <utility>

#include "model/rules/load.hpp"
#include "search/fleet/tuning.hpp"

namespace emvrp::search::fleet {
namespace {

// Deliveries and pickups, whichever fill the fleet more first. If both fit a vehicle, some order of its stops does.
struct Bulk {
    double main = 0;
    double other = 0;

    Bulk operator-(const Bulk& less) const { return {main - less.main, other - less.other}; }
    Bulk operator+(const Bulk& more) const { return {main + more.main, other + more.other}; }
    [[nodiscard]] bool fits(const Bulk& room) const { return main <= room.main && other <= room.other; }
    auto operator<=>(const Bulk&) const = default;
};

class Packer {
public:
    explicit Packer(const Instance& instance)
        : vehicles_(instance.fleet.vehicles), empty_{Load::scale(instance), Load::scale(instance)} {
        Bulk total;
        for (int node = 0; node < instance.size(); ++node) {
            const Load load = Load::visit(instance, node);
            total = total + bulks_.emplace_back(Bulk{load.deliveries, load.pickups});
        }
        if (total.other > total.main) {
            for (Bulk& bulk : bulks_) std::swap(bulk.main, bulk.other);
            std::swap(total.main, total.other);
        }
        const double room = vehicles_ * empty_.main;
        const double loose = room + rounding_error(instance.size(), room);
        spare_ = Bulk{loose, loose} - total;
    }

    std::vector<Route> run(const std::vector<Route>& start, Budget& budget, Rng& rng) {
        const Bulk fair{spare_.main / vehicles_, spare_.other / vehicles_};
        for (const Route& route : start) {
            const Bulk room = room_in(route);
            if (count(full_) < vehicles_ && Bulk{}.fits(room) && room.fits(fair)) {
                full_.push_back(route);
            } else {
                left_.insert(left_.end(), route.begin(), route.end());
            }
        }
        while (!left_.empty() && !budget.exhausted()) budget.spend(repack(rng) / tuning::kLooksPerIteration);
        return left_.empty() ? full_ : std::vector<Route>();
    }

private:
    [[nodiscard]] Bulk room_in(const Route& route) const {
        Bulk room = empty_;
        for (const int stop : route) room = room - bulks_[stop];
        return room;
    }

    // Empties some full vehicles, and keeps what the search fills instead if those are no fewer. Returns its work.
    double repack(Rng& rng) {
        rng.shuffle(full_);
        stops_ = left_;
        int kept = count(full_);
        for (const int wanted = count(left_) + 1 + rng.below(tuning::kStopsRepacked);
             kept > 0 && count(stops_) < wanted;) {
            const Route& route = full_[--kept];
            stops_.insert(stops_.end(), route.begin(), route.end());
        }
        Bulk spare = spare_;
        for (int vehicle = 0; vehicle < kept; ++vehicle) spare = spare - room_in(full_[vehicle]);
        search(vehicles_ - kept, spare, rng);
        if (packed_all_ || kept + count(deepest_) >= count(full_)) {
            full_.resize(kept);
            left_ = deepest_left_;
            std::ranges::move(deepest_, std::back_inserter(full_));
        }
        return looks_ + count(bulks_) + tuning::kLooksPerSort * count(stops_);
    }

    void search(int vehicles, Bulk spare, Rng& rng) {
        rng.shuffle(stops_);
        std::ranges::stable_sort(stops_, std::greater(), [&](int stop) { return bulks_[stop]; });
        sizes_.clear();
        for (const int stop : stops_) sizes_.push_back(bulks_[stop]);
        taken_.assign(stops_.size(), 0);
        deepest_.clear();
        deepest_left_ = stops_;
        looks_ = 0;
        packed_all_ = false;
        greed_ = 1 + rng.uniform() * rng.uniform() * vehicles;
        open_vehicle(0, vehicles, spare);
    }

    [[nodiscard]] bool is_over() const { return packed_all_ || looks_ > tuning::kLooksPerTry; }

    // The largest stop that is left must go somewhere, so it goes first.
    void open_vehicle(int first, int vehicles, Bulk spare) {
        while (first < count(stops_) && taken_[first] != 0) ++first;
        packed_all_ = first == count(stops_);
        if (packed_all_ || count(ends_) > count(deepest_)) note_deepest();
        if (packed_all_ || vehicles == 0 || !sizes_[first].fits(empty_)) return;
        const double share = std::min(1.0, greed_ / vehicles);
        const Opened opened{first, vehicles, spare, {share * spare.main, share * spare.other}};
        take(opened, first, empty_);
    }

    struct Opened {
        int first = 0;
        int vehicles = 0;  // this one and those after it
        Bulk spare;        // the room that they may leave unused
        Bulk allowance;    // this one's part of that
    };

    // Loads the stop, then tries each way to go on with smaller ones.
    void take(const Opened& opened, int at, Bulk room) {
        room = room - sizes_[at];
        taken_[at] = 1;
        order_.push_back(stops_[at]);
        const double smallest = sizes_.back().main;
        const auto too_large = [&](const Bulk& size) { return size.main > room.main; };
        int next =
            static_cast<int>(std::partition_point(sizes_.begin() + at + 1, sizes_.end(), too_large) - sizes_.begin());
        looks_ += tuning::kLooksPerChoice;
        for (const Bulk* tried = nullptr; next < count(stops_) && !is_over(); ++next, ++looks_) {
            const double after = room.main - sizes_[next].main;
            if (after > opened.allowance.main + (count(stops_) - next - 1) * sizes_[next].main) break;
            if (taken_[next] != 0 || (after > opened.allowance.main && after < smallest)) continue;
            if (!sizes_[next].fits(room) || (tried != nullptr && *tried == sizes_[next])) continue;
            tried = &sizes_[next];
            take(opened, next, room);
        }
        if (!is_over() && room.fits(opened.allowance)) {
            ends_.push_back(count(order_));
            open_vehicle(opened.first, opened.vehicles - 1, opened.spare - room);
            ends_.pop_back();
        }
        order_.pop_back();
        taken_[at] = 0;
    }

    void note_deepest() {
        deepest_.resize(ends_.size());
        for (int vehicle = 0, begin = 0; vehicle < count(ends_); begin = ends_[vehicle++])
            deepest_[vehicle].assign(order_.begin() + begin, order_.begin() + ends_[vehicle]);
        deepest_left_.clear();
        for (int at = 0; at < count(stops_); ++at) {
            if (taken_[at] == 0) deepest_left_.push_back(stops_[at]);
        }
        looks_ += count(stops_);
    }

    int vehicles_;
    Bulk empty_;  // the room in an empty vehicle
    Bulk spare_;  // what the whole fleet has left once every stop is aboard
    std::vector<Bulk> bulks_;
    std::vector<Route> full_;
    std::vector<int> left_;

    // One search.
    std::vector<int> stops_;  // the largest first
    std::vector<Bulk> sizes_;
    std::vector<char> taken_;
    std::vector<int> order_;  // the stops that are taken, vehicle after vehicle
    std::vector<int> ends_;   // of each closed vehicle's, in order_
    std::vector<Route> deepest_;
    std::vector<int> deepest_left_;
    double greed_ = 1;  // times its even part of the spare room that a vehicle may leave
    double looks_ = 0;
    bool packed_all_ = false;
};

}  // namespace

std::vector<Route> pack(const Instance& instance, const std::vector<Route>& start, Budget& budget, Rng& rng) {
    std::vector<Route> routes = Packer(instance).run(start, budget, rng);
    for (Route& route : routes) {
        // The load falls for as long as it can, so it is greatest at one end.
        std::ranges::stable_partition(route, [&](int stop) {
            const Load load = Load::visit(instance, stop);
            return load.deliveries >= load.pickups;
        });
    }
    return routes;
}

}  // namespace emvrp::search::fleet
