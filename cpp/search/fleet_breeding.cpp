#include "search/fleet_breeding.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace emvrp::search {
namespace {

constexpr int kLargestBred = 600;  // stops; beyond, one long run beats many short ones
constexpr int kLargestGraft = 12;  // routes
constexpr int kGraftsDrawn = 6;

struct Specimen {
    Routes plan;
    Penalties penalties;
    std::vector<int> next;
    std::vector<int> vehicle_of;

    Specimen(Routes routes, Penalties prices, int size)
        : plan(std::move(routes)), penalties(prices), next(size, 0), vehicle_of(size, -1) {
        for (int vehicle = 0; vehicle < count(plan.routes); ++vehicle) {
            int before = 0;
            for (const int stop : plan.routes[vehicle]) {
                next[std::exchange(before, stop)] = stop;
                vehicle_of[stop] = vehicle;
            }
        }
    }

    // How many of its legs the other plan does not drive in either direction.
    [[nodiscard]] int legs_apart(const Specimen& other) const {
        int apart = 0;
        for (int stop = 1; stop < count(next); ++stop)
            apart += other.next[stop] != next[stop] && (next[stop] == 0 || other.next[next[stop]] != stop) ? 1 : 0;
        return apart;
    }
};

// Some of the donor's routes, and those of the host that they displace.
struct Graft {
    std::vector<bool> taken;
    std::vector<bool> displaced;
    double misfit = kInfinity;
};

// Of the donor's routes nearest to a random stop, as many as fit the host best.
Graft draw_graft(const Instance& instance, const Specimen& host, const Specimen& donor, Rng& rng) {
    const std::vector<Route>& given = donor.plan.routes;
    const std::vector<Route>& own = host.plan.routes;
    const int centre = 1 + rng.below(instance.size() - 1);
    std::vector<std::pair<double, int>> nearest;
    for (int vehicle = 0; vehicle < count(given); ++vehicle) {
        const int stop = given[vehicle][rng.below(count(given[vehicle]))];
        nearest.emplace_back(vehicle == donor.vehicle_of[centre] ? -1 : instance.distances.either_way(centre, stop),
                             vehicle);
    }
    std::ranges::sort(nearest);
    nearest.resize(1 + rng.below(std::clamp(count(given) / 2, 1, kLargestGraft)));
    Graft graft{std::vector<bool>(given.size()), std::vector<bool>(own.size())};
    std::vector<int> shared(own.size(), 0);
    int changed = 0;
    for (const auto& [distance, vehicle] : nearest) {
        graft.taken[vehicle] = true;
        for (const int stop : given[vehicle]) {
            ++shared[host.vehicle_of[stop]];
            changed += host.next[stop] != donor.next[stop] ? 1 : 0;
        }
    }
    int misplaced = 0;
    for (int vehicle = 0; vehicle < count(own); ++vehicle) {
        graft.displaced[vehicle] = 2 * shared[vehicle] > count(own[vehicle]);
        misplaced += std::min(shared[vehicle], count(own[vehicle]) - shared[vehicle]);
    }
    graft.misfit = (misplaced + 1.0) / (changed + 0.1);
    return graft;
}

// After Nagata and Kobayashi's selective route exchange. The annealing then mends the seam.
Stint child_of(const Instance& instance, const Specimen& host, const Specimen& donor, Rng& rng) {
    Graft graft;
    for (int tries = 0; tries < kGraftsDrawn; ++tries) {
        if (Graft drawn = draw_graft(instance, host, donor, rng); drawn.misfit < graft.misfit) graft = std::move(drawn);
    }
    Stint child;
    for (int vehicle = 0; vehicle < count(donor.plan.routes); ++vehicle) {
        if (!graft.taken[vehicle]) continue;
        child.routes.push_back(donor.plan.routes[vehicle]);
        child.focus.insert(child.focus.end(), child.routes.back().begin(), child.routes.back().end());
    }
    for (int vehicle = 0; vehicle < count(host.plan.routes); ++vehicle) {
        Route rest = host.plan.routes[vehicle];
        if (std::erase_if(rest, [&](int stop) { return graft.taken[donor.vehicle_of[stop]]; }) > 0)
            child.focus.insert(child.focus.end(), rest.begin(), rest.end());
        if (graft.displaced[vehicle]) {
            child.unplaced.insert(child.unplaced.end(), rest.begin(), rest.end());
        } else {
            child.routes.push_back(std::move(rest));
        }
    }
    rng.shuffle(child.unplaced);
    child.most_vehicles = instance.vehicles;
    child.penalties = host.penalties;
    return child;
}

// The cheapest plans that lie at least `apart` from each other, and then those farthest from the chosen ones.
void select(std::vector<Specimen>& members, int wanted, double apart) {
    std::ranges::stable_sort(members, {}, [](const Specimen& member) { return member.plan.cost; });
    std::vector<Specimen> chosen;
    std::vector<int> nearest(members.size(), count(members.front().next));
    while (count(chosen) < std::min(wanted, count(members))) {
        auto pick = std::ranges::find_if(nearest, [&](int legs) { return legs > apart; });
        if (pick == nearest.end()) pick = std::ranges::max_element(nearest);
        *pick = -1;
        chosen.push_back(std::move(members[pick - nearest.begin()]));
        for (int at = 0; at < count(members); ++at) {
            if (nearest[at] >= 0) nearest[at] = std::min(nearest[at], members[at].legs_apart(chosen.back()));
        }
    }
    members = std::move(chosen);
}

}  // namespace

bool worth_breeding(const Routes& plan, double steps) {
    double stops = 0;
    for (const Route& route : plan.routes) stops += count(route);
    return plan.cost < kInfinity && stops <= kLargestBred && count(plan.routes) >= std::max(4.0, stops / kLongRoute) &&
           steps / stops >= std::max(1000.0, 6 * stops);
}

Routes breed(const Instance& instance, const Routes& start, const Penalties& penalties, double leg,
             Annealers& annealers, Budget& budget, Rng& rng) {
    const int size = instance.size();
    std::vector<Specimen> members{{start, penalties, size}};
    const auto raise = [&](std::vector<Stint>& stints, bool born) {
        const Penalties inherited = stints.front().penalties;
        annealers.run(stints, rng);
        for (Stint& stint : stints) {
            budget.spend((stint.iterations + 0.05 * size) / kStepsPerIteration);
            if (stint.best.cost == kInfinity) continue;
            budget.found(stint.best.cost);
            members.emplace_back(std::move(stint.best), born ? stint.penalties : inherited, size);
        }
    };
    const auto steps_left = [&] { return kStepsPerIteration * budget.left(); };
    int wanted = 2;  // settled once two founders have shown the speed
    for (int born = 0; born < wanted && !budget.exhausted();) {
        const double steps = steps_left() / (1 - budget.progress() + 1e-9);
        wanted = 2 * static_cast<int>(std::clamp(0.08 * std::sqrt(steps / size), 2.0, 24.0));
        std::vector<Stint> stints(born == 0 ? 2 : std::max(2, wanted - born));
        for (Stint& stint : stints) {
            stint.routes = start.routes;
            stint.most_vehicles = instance.vehicles;
            stint.penalties = penalties;
            stint.iterations = std::min(0.3 * steps / wanted, 2000.0 * size);
            stint.first_temperature = 1.5 * leg;
            stint.last_temperature = 0.1 * leg;
        }
        raise(stints, true);
        born += count(stints);
    }
    select(members, std::min(wanted, std::max(1, count(members) - 1)), 0);
    double spread = 0;
    for (const Specimen& member : members) spread += member.legs_apart(members.front()) / (count(members) + 0.0);
    const double begun = budget.progress();
    while (count(members) > 1 && !budget.exhausted()) {
        const double to_go = (1 - budget.progress()) / (1 - begun + 1e-9);
        std::vector<Stint> children;
        const auto drawn = [&] { return std::min(rng.below(count(members)), rng.below(count(members))); };
        while (count(children) < wanted) {
            const int host = drawn();
            const int donor = (host + 1 + rng.below(count(members) - 1)) % count(members);
            Stint& child = children.emplace_back(child_of(instance, members[host], members[donor], rng));
            child.iterations = 10 * count(child.focus);
            child.first_temperature = 0.3 * leg;
            child.last_temperature = 0.05 * leg;
        }
        std::ranges::stable_sort(children, std::greater(), &Stint::iterations);
        raise(children, false);
        // The members must differ less and less, so that they converge as the budget ends.
        select(members, wanted, 0.4 * spread * to_go);
    }
    return members.front().plan;
}

}  // namespace emvrp::search
