#include "bound/walks/levels.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "bound/tuning.hpp"

namespace emvrp::bound {
namespace {

// Euclid's algorithm, abandoned below `finest`. Only the bound's strength depends on it.
double common_divisor(const std::vector<double>& demands, double finest) {
    double divisor = 0;
    for (double demand : demands) {
        while (demand > tuning::kDivisorSlack * finest)
            divisor = std::exchange(demand, std::abs(std::remainder(divisor, demand)));
    }
    return divisor;
}

}  // namespace

Levels::Levels(const DeliveryView& view, int wanted) : units(view.size, 0), extra(view.extra) {
    const double all = std::accumulate(view.demands.begin(), view.demands.end(), 0.0);
    const double capacity = view.capacity + rounding_error(view.size, view.capacity);
    const double finest = std::min(all, capacity) / wanted;
    const double divisor = common_divisor(view.demands, finest);
    exact = divisor >= finest * (1 - tuning::kDivisorSlack);
    const double pitch = finest == 0 ? 1 : exact ? divisor : finest;

    // One vehicle rounds to the nearest unit. A fleet rounds down, and its short routes carry the rest nearly
    // straight.
    std::vector<double> carried = view.demands;
    for (int stop = 1; stop < view.size; ++stop) {
        const double rounded = std::floor(carried[stop] / pitch + (view.single || exact ? 0.5 : tuning::kDivisorSlack));
        units[stop] = static_cast<int>(std::clamp<double>(rounded, 1, 2 * wanted));
        total += units[stop];
        if (view.single || exact || carried[stop] <= units[stop] * pitch) continue;
        extra[stop] += (carried[stop] - units[stop] * pitch) * view.out[stop];
        carried[stop] = units[stop] * pitch;
    }
    // The lightest way to make up each number of units is a fractional knapsack.
    std::vector<int> lightest = sequence(1, view.size);
    std::ranges::stable_sort(lightest, {}, [&](int stop) { return carried[stop] / units[stop]; });
    mass.push_back(view.empty_mass);
    double load = 0;
    for (const int stop : lightest) {
        for (int part = 1; part <= units[stop]; ++part) {
            const double aboard = load + carried[stop] * part / units[stop];
            if (view.single || aboard <= capacity) mass.push_back(view.empty_mass + aboard);
        }
        load += carried[stop];
    }
    top = count(mass) - 1;
}

}  // namespace emvrp::bound
