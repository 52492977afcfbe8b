#include "bound/partial_routes.hpp"

#include "model/route.hpp"

namespace emvrp::bound {
namespace {

// Row by row. Node 0 stands for the type's depots.
[[gnu::noinline]] std::vector<Leg> all_legs(const Instance& instance, const VehicleType& type) {
    std::vector<Leg> legs;
    for (int from = 0; from < instance.size(); ++from) {
        for (int to = 0; to < instance.size(); ++to)
            legs.push_back(instance.leg(type, from == 0 ? type.start : from, to == 0 ? type.end : to));
    }
    return legs;
}

[[gnu::noinline]] std::vector<PartialRoutes::Arc> as_arcs(const VehicleType& type, const std::vector<Leg>& legs) {
    std::vector<PartialRoutes::Arc> arcs;
    for (const Leg& leg : legs) {
        const LinearInLoad<double> added = HillyEnergy::step(type, leg).added;
        const double added_length = type.hills ? added.per_load / type.load_factor : 0;
        arcs.push_back({.length = leg.length + added_length,
                        .surcharge = type.price * added.empty - type.empty_cost * added_length});
    }
    return arcs;
}

template <class S>
class PartialRoutesOf final : public PartialRoutes {
public:
    [[gnu::cold]] PartialRoutesOf(const Instance& instance, int type, Direction direction)
        : instance_(instance), type_(instance.types[type]), direction_(direction), visits_(instance.size()) {
        size_ = instance.size();
        Battery::allow_for_rounding(type_, size_);
        legs_ = all_legs(instance, type_);
        arcs_ = as_arcs(type_, legs_);
        for (int stop = 1; stop < size_; ++stop) visits_[stop] = S::visit(instance, type_, stop);
        const double deliveries = sum_of(instance.deliveries);
        const double pickups = sum_of(instance.pickups);
        const double rounding = 1 + rounding_error(size_, 1);
        max_load_of_rest_ = rounding * (is_forward() ? deliveries : pickups);
        capacity_ = rounding * type_.capacity.max_raw_sum(size_);

        S().resources(instance, type_, [&](double, double, double limit) { limits_.push_back(limit); });
        // Labelling needs some resource that ends its cycles. If no rule has one, the total load serves, since no
        // route handles more than the loads of all the stops.
        limits_total_load_ = limits_.empty();
        if (limits_total_load_) limits_.push_back(rounding * (deliveries + pickups));
    }

    PartialRoute reset() override {
        kept_ = 0;
        reserve_for_tasks(1);
        segments_[0] = S::at_depot(instance_, type_, is_forward() ? type_.start : type_.end);
        record_resources(0);
        keep();
        return summary(0, 0);
    }

    void reserve_for_tasks(int tasks) override {
        // The vectors double their capacity by themselves. Filling only a little ahead leaves the rest untouched.
        constexpr int places_ahead = 256;
        const int last = place_of(tasks - 1);
        if (last < count(segments_)) return;
        segments_.resize(last + places_ahead);
        resources_.resize(segments_.size() * limits_.size());
    }

    bool extend_in_task(const PartialRoute& route, int stop, PartialRoute& extended, int task) override {
        const Leg& leg = leg_between(route.stop, stop);
        if (leg.forbidden()) return false;
        const int place = place_of(task);
        segments_[place] = join(segments_[route.index], leg, visits_[stop]);
        if (!segments_[place].keeps_rules(type_)) return false;
        record_resources(place);
        extended = summary(place, stop);
        return !limits_total_load_ || resources(extended)[0] <= limits_[0];
    }

    [[nodiscard]] bool can_join(const PartialRoute& route, const PartialRoutes& opposite,
                                const PartialRoute& rest) const override {
        const Leg& leg = leg_between(route.stop, rest.stop);
        if (leg.forbidden()) return false;
        const S& rest_segment = static_cast<const PartialRoutesOf&>(opposite).segments_[rest.index];
        return join(segments_[route.index], leg, rest_segment).keeps_rules(type_);
    }

    [[nodiscard]] std::size_t bytes() const override { return bytes_of(legs_, arcs_, resources_, visits_, segments_); }

private:
    [[nodiscard]] bool is_forward() const { return direction_ == Direction::forward; }

    [[nodiscard]] int place_of(int task) const {
        constexpr int spacing = 16;  // so that no two tasks write to one cache line
        return kept_ + spacing * task;
    }

    [[nodiscard]] const Leg& leg_between(int last, int next) const {
        const auto [from, to] = driven_arc(direction_, last, next);
        return legs_[from * size_ + to];
    }

    [[nodiscard, gnu::always_inline]] S join(const S& route, const Leg& leg, const S& addition) const {
        const S& first = is_forward() ? route : addition;
        const S& second = is_forward() ? addition : route;
        return S::join(instance_, type_, first, leg, second);
    }

    // Adding 0 turns NoPickup into a double.
    static double pickups_of(const S& segment) { return 0.0 + segment.energy.pickups; }

    void record_resources(int place) {
        const S& segment = segments_[place];
        double* resource = resources_.data() + place * limits_.size();
        segment.resources(instance_, type_, [&](double forward, double backward, double /*limit*/) {
            *resource++ = is_forward() ? forward : backward;
        });
        if (limits_total_load_) *resource = segment.energy.deliveries + pickups_of(segment);
    }

    [[nodiscard]] PartialRoute summary(int place, int stop) const {
        const auto& energy = segments_[place].energy;
        const double pickups = pickups_of(segments_[place]);

        // Where load costs nothing, it is left out, so that it cannot keep one partial route from dominating another.
        double load_on_rest = 0;
        if (Energy<>::cost_depends_on_load(type_)) load_on_rest = is_forward() ? pickups : energy.deliveries;

        // The load of the rest is aboard all along this part, so it must fit beside the part's own deliveries at one
        // end, and beside its own pickups at the other.
        const double spare_capacity = capacity_ - std::max(energy.deliveries, pickups);
        const double max_load_carried = std::clamp(spare_capacity, 0.0, max_load_of_rest_);

        return {.index = place,
                .stop = stop,
                .cost = is_forward() ? energy.cost(type_) : energy.variable_cost(type_),
                .length = energy.carrying_length(type_),
                .load_on_rest = load_on_rest,
                .deliveries = energy.deliveries,
                .max_carrying_rate = Energy<>::carrying_cost(type_, max_load_carried)};
    }

    const Instance& instance_;
    VehicleType type_;  // a copy, with the battery's allowance for rounding
    Direction direction_;
    bool limits_total_load_ = false;
    double max_load_of_rest_ = 0;  // all deliveries for a forward part, and all pickups for a backward one
    double capacity_ = 0;
    std::vector<S> visits_;    // for each stop
    std::vector<S> segments_;  // for each partial route
};

}  // namespace

std::unique_ptr<PartialRoutes> PartialRoutes::make(const Instance& instance, int type, Direction direction) {
    return with_segment_for(instance, [&]<class S>() -> std::unique_ptr<PartialRoutes> {
        return std::make_unique<PartialRoutesOf<S>>(instance, type, direction);
    });
}

}  // namespace emvrp::bound
