#include "bound/walks/master.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "bound/tuning.hpp"

namespace emvrp::bound {

// One vehicle's walks all visit most stops once, so their rows hold only the difference from a true tour.
// Row 0 then makes the weights add up to 1. In a fleet it limits the vehicles.
void Master::describe(Column& column) {
    const DeliveryView& view = model_.view;
    const int rows = view.size + count(model_.cuts);
    tally_.assign(rows, view.single ? -1 : 0);
    int level = 0;
    for (const int stop : column.walk) level += model_.levels.units[stop];
    column.cost = 0;
    int from = 0;
    for (const int stop : column.walk) {
        column.cost += model_.levels.mass[level] * view.leg(from, stop);
        ++tally_[stop];
        for (int word = 0; word < words_; ++word) {
            for (auto entered = cuts_at_[stop * words_ + word] & ~cuts_at_[from * words_ + word]; entered != 0;
                 entered &= entered - 1) {
                const int cut = 64 * word + std::countr_zero(entered);
                tally_[view.size + cut] += level >= model_.cuts[cut].level ? 1 : 0;
            }
        }
        level -= model_.levels.units[stop];
        from = stop;
    }
    column.cost += view.empty_mass * view.leg(from, 0);
    tally_[0] = view.single ? tuning::kConvexity : view.instance.vehicles < view.size - 1 ? -1 : 0;
    column.rows.clear();
    column.norm = 0;
    for (int row = 0; row < rows; ++row) {
        if (tally_[row] == 0) continue;
        column.rows.emplace_back(row, tally_[row]);
        column.norm += tally_[row] * tally_[row];
    }
    using namespace tuning::seconds;
    work_ += kRow * rows + kWalkStop * count(column.walk) + kColumnEntry * count(column.rows);
}

void Master::add(std::vector<Route> walks) {
    for (Route& walk : walks) {
        std::uint64_t hash = 0;
        for (const int stop : walk) hash = mix(hash + stop);
        if (!known_.insert(hash).second) continue;
        columns_.push_back({std::move(walk), hash, 0, {}});
        describe(columns_.back());
    }
}

void Master::rebuild() {
    words_ = (count(model_.cuts) + 63) / 64;
    cuts_at_.assign(static_cast<std::size_t>(words_) * model_.view.size, 0);
    for (unsigned cut = 0; cut < model_.cuts.size(); ++cut) {
        for (const int stop : model_.cuts[cut].stops)
            cuts_at_[stop * words_ + cut / 64] |= std::uint64_t{1} << cut % 64;
    }
    std::erase_if(columns_, [&](const Column& column) { return !model_.memory.allows(column.walk); });
    for (Column& column : columns_) describe(column);
}

void Master::prune() {
    const int most = tuning::kColumnsPerNode * model_.view.size + tuning::kExtraColumns;
    if (count(columns_) < static_cast<int>(tuning::kColumnOverflow * most)) return;
    std::ranges::stable_sort(columns_, {},
                             [](const Column& column) { return column.weight > 0 ? -kInfinity : column.reduced_cost; });
    for (; count(columns_) > most; columns_.pop_back()) known_.erase(columns_.back().hash);
}

Prices Master::propose(const Prices& centre, double centre_bound, double step, int sweeps) {
    const DeliveryView& view = model_.view;
    const int rows = count(centre);
    const double extra = std::accumulate(model_.levels.extra.begin(), model_.levels.extra.end(), 0.0);
    std::vector<double> wanted(rows, view.single ? 0 : 1);
    std::vector<double> lowest(rows, 0);
    std::fill_n(lowest.begin(), view.size, -kInfinity);
    for (int cut = 0; !view.single && cut < count(model_.cuts); ++cut)
        wanted[view.size + cut] = model_.cuts[cut].entries;
    wanted[0] = view.single ? tuning::kConvexity : -view.instance.vehicles;
    lowest[0] = view.single ? -kInfinity : 0;

    Prices free = centre;  // before those below their lowest are raised to it
    if (view.single) free[0] = (centre_bound - extra) / wanted[0];
    for (int row = 0; row < rows; ++row) free[row] += step * wanted[row];
    const auto shift = [&](const Column& column, double change) {
        for (const auto& [row, times] : column.rows) free[row] -= step * change * times;
    };
    for (const Column& column : columns_) {
        if (column.weight > 0) shift(column, column.weight);
    }
    Prices prices(rows);
    for (int row = 0; row < rows; ++row) prices[row] = std::max(free[row], lowest[row]);
    const auto price = [&](Column& column) {
        double paid = 0;
        for (const auto& [row, times] : column.rows) paid += prices[row] * times;
        column.reduced_cost = column.cost - paid;
        work_ += tuning::seconds::kPricedEntry * count(column.rows) + tuning::seconds::kPricedColumn;
    };
    // Most sweeps pass over only the columns that the last full one found in use.
    std::vector<Column*> active;
    Rng rng(columns_.size());
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        if (sweep % tuning::kFullSweepEvery == 0) {
            active.clear();
            for (Column& column : columns_) {
                price(column);
                if (column.weight > 0 || column.reduced_cost < 0) active.push_back(&column);
            }
        }
        rng.shuffle(active);
        for (Column* column : active) {
            price(*column);
            const double change = std::max(-column->weight, -column->reduced_cost / (step * column->norm));
            if (change == 0) continue;
            column->weight += change;
            for (const auto& [row, times] : column->rows) {
                free[row] -= step * change * times;
                prices[row] = std::max(free[row], lowest[row]);
            }
            work_ += tuning::seconds::kShiftedEntry * count(column->rows);
        }
        if ((sweep + 1) % tuning::kDropIdleEvery == 0)
            std::erase_if(active, [](const Column* column) { return column->weight == 0; });
    }
    promise_ = extra;
    for (int row = 0; row < rows; ++row) promise_ += wanted[row] * prices[row];
    if (view.single) prices[0] = 0;
    prune();
    return prices;
}

}  // namespace emvrp::bound
