#include "search/plan.hpp"

#include <algorithm>
#include <utility>

namespace emvrp::search {

Plan::Plan(const Instance& instance)
    : instance_(instance), has_pickups_(std::ranges::max(instance.pickups) > 0), seats_(instance.size()) {}

void Plan::assign(std::span<const Route> routes, int most_vehicles) {
    for (const Vehicle& vehicle : vehicles_) {
        for (const Gap& gap : vehicle.gaps) seats_[gap.node] = {};
    }
    most_vehicles_ = most_vehicles;
    broken_routes_ = spare_ = 0;
    vehicles_.assign(routes.size(), {});
    for (int vehicle = 0; vehicle < vehicles(); ++vehicle) {
        replace(vehicle, routes[vehicle]);
        commit();
    }
}

double Plan::energy() const {
    double total = 0;
    for (const Vehicle& vehicle : vehicles_) total += vehicle.energy;
    return total;
}

void Plan::copy_route(int vehicle, Route& route) const {
    route.clear();
    for (const Gap& gap : std::span(vehicles_[vehicle].gaps).subspan(1)) route.push_back(gap.node);
}

int Plan::spare_vehicle() {
    if (spare_ < vehicles() && vehicles_[spare_].stops() == 0) return spare_;
    for (spare_ = 0; spare_ < vehicles() && vehicles_[spare_].stops() > 0;) ++spare_;
    if (spare_ == vehicles() && spare_ < most_vehicles_) vehicles_.emplace_back();
    return spare_ < vehicles() ? spare_ : -1;
}

Plan::Vehicle& Plan::edit(int vehicle) {
    if (std::ranges::find(changed_, vehicle) == changed_.end()) {
        if (saved_.size() == changed_.size()) saved_.emplace_back();
        saved_[changed_.size()] = vehicles_[vehicle];
        changed_.push_back(vehicle);
    }
    return vehicles_[vehicle];
}

void Plan::link(Gap& gap, int next) const {
    gap.next = next;
    gap.leg = instance_.leg(gap.node, next);
}

void Plan::refresh(int index) {
    Vehicle& vehicle = vehicles_[index];
    Gap* gaps = vehicle.gaps.data();
    const int size = count(vehicle.gaps);
    double deliveries = 0;
    for (int place = size - 1; place >= 0; --place) {
        gaps[place].load = deliveries;
        deliveries += instance_.deliveries[gaps[place].node];
    }
    double peak = deliveries;
    if (has_pickups_) {
        double pickups = 0;
        for (Gap& gap : vehicle.gaps) {
            gap.load += pickups += instance_.pickups[gap.node];
            gap.peak_before = peak = std::max(peak, gap.load);
        }
        double later = 0;
        for (int place = size - 1; place >= 0; --place)
            gaps[place].peak_after = later = std::max(later, gaps[place].load);
    }
    double length = 0;
    double carried = 0;
    int forbidden = 0;
    vehicle.long_count = 0;
    const double long_leg = size < 20 ? kInfinity : 4 * vehicle.length / size;
    for (int place = 0; place < size; ++place) {
        Gap& gap = gaps[place];
        seats_[gap.node] = {index, place};
        gap.reach = length;
        if (gap.leg == kInfinity) {
            ++forbidden;
            continue;
        }
        if (gap.leg > long_leg && place > 0 && place < size - 1 && vehicle.long_count < count(vehicle.long_gaps))
            vehicle.long_gaps[vehicle.long_count++] = place;
        length += gap.leg;
        carried += gap.load * gap.leg;
    }
    seats_[0] = {};
    broken_routes_ -= vehicle.excess.any() ? 1 : 0;
    vehicle.length = length;
    vehicle.deliveries = deliveries;
    vehicle.peak = peak;
    vehicle.energy = carried + instance_.vehicle_weight * length;
    vehicle.excess = excess(instance_, peak, length, size - 1, forbidden);
    broken_routes_ += vehicle.excess.any() ? 1 : 0;
}

void Plan::remove(int vehicle, int from, int to, std::vector<int>& out) {
    if (from == to) return;
    std::vector<Gap>& gaps = edit(vehicle).gaps;
    for (int place = from; place < to; ++place) {
        out.push_back(gaps[place].node);
        seats_[out.back()] = {};
    }
    link(gaps[from - 1], gaps[to - 1].next);
    gaps.erase(gaps.begin() + from, gaps.begin() + to);
    refresh(vehicle);
}

void Plan::insert(int vehicle, int after_place, int stop) {
    std::vector<Gap>& gaps = edit(vehicle).gaps;
    Gap added{stop};
    link(added, gaps[after_place].next);
    link(gaps[after_place], stop);
    gaps.insert(gaps.begin() + after_place + 1, added);
    refresh(vehicle);
}

void Plan::replace(int vehicle, std::span<const int> stops) {
    std::vector<Gap>& gaps = edit(vehicle).gaps;
    gaps.resize(stops.size() + 1);
    for (int place = 0; place < count(stops); ++place) {
        link(gaps[place], stops[place]);
        gaps[place + 1].node = stops[place];
    }
    link(gaps.back(), 0);
    refresh(vehicle);
}

void Plan::reverse_if_cheaper(int index, const Penalties& penalties) {
    const Vehicle& vehicle = vehicles_[index];
    // On symmetric roads a closed route and its reverse together carry the whole load once round.
    if (instance_.closed && instance_.distances.symmetric() && !has_pickups_) {
        const double both = (2 * instance_.vehicle_weight + vehicle.deliveries) * vehicle.length;
        if (2 * vehicle.energy <= both * (1 + 1e-12)) return;
    }
    copy_route(index, scratch_);
    std::ranges::reverse(scratch_);
    const Trip trip = round_trip(instance_, scratch_);
    const double reversed = emvrp::energy(instance_, trip) + penalties.of(excess(instance_, trip));
    if (reversed < vehicle.energy + penalties.of(vehicle.excess)) replace(index, scratch_);
}

double Plan::change(const Penalties& penalties) const {
    double total = 0;
    for (int at = 0; at < count(changed_); ++at) {
        const Vehicle& now = vehicles_[changed_[at]];
        total += now.energy - saved_[at].energy + (penalties.of(now.excess) - penalties.of(saved_[at].excess));
    }
    return total;
}

void Plan::commit() { changed_.clear(); }

void Plan::roll_back() {
    for (int at = 0; at < count(changed_); ++at) {
        Vehicle& vehicle = vehicles_[changed_[at]];
        broken_routes_ += (saved_[at].excess.any() ? 1 : 0) - (vehicle.excess.any() ? 1 : 0);
        std::swap(vehicle, saved_[at]);
        for (int place = 1; place < count(vehicle.gaps); ++place)
            seats_[vehicle.gaps[place].node] = {changed_[at], place};
    }
    changed_.clear();
}

}  // namespace emvrp::search
