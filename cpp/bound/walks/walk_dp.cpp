#include "bound/walks/walk_dp.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "bound/tuning.hpp"
#include "support/check.hpp"

namespace emvrp::bound {
namespace {

constexpr float kNone = std::numeric_limits<float>::infinity();

// The kernel adds three terms that are not negative, so its error is a few roundings of its result.
constexpr double kSinglePrecision = 1 - 1e-6;

// Values are lowered into a range whose products neither overflow nor underflow by more than its least.
constexpr double kLeastSingle = 1e-30;
constexpr double kMostSingle = 1e18;

// The doubt, in sums' worth of rounding: a label is a sum of such sums.
constexpr int kSumsDeep = 10;

float narrowed(double value) { return value < kLeastSingle ? 0 : static_cast<float>(std::min(value, kMostSingle)); }

}  // namespace

WalkDp::WalkDp(const WalkModel& model)
    : model_(model),
      size_(model.view.size),
      stride_((size_ + kLanes - 1) / kLanes * kLanes),
      legs_into_(at(size_, 0), 0),
      arriving_(size_),
      base_(size_),
      far_(stride_),
      offers_(size_) {
    for (int to = 1; to < size_; ++to) {
        for (int from = 1; from < size_; ++from) legs_into_[at(to, from)] = narrowed(model.view.leg(from, to));
    }
    barred_.assign(legs_into_.size(), kNone);
    for (int from = 1; from < size_; ++from) {
        for (int to = 1; to < size_; ++to) barred_[at(to, from)] = model.view.leg(from, to) < kInfinity ? 0 : kNone;
    }
}

std::span<const WalkDp::Label> WalkDp::labels(int stop, int level) const {
    const int leaving = level - model_.levels.units[stop];
    if (leaving < 0) return {};
    const std::uint32_t* first = &first_label_[static_cast<std::size_t>(leaving) * size_ + stop];
    return {labels_.data() + first[0], labels_.data() + first[1]};
}

void WalkDp::pay_cut(int cut, double sign) {
    const double price = sign * prices_[size_ + cut];
    if (price == 0) return;
    const std::vector<int>& stops = model_.cuts[cut].stops;
    for (const int a : stops) {
        entering_[a] += price;
        for (const int b : stops) {
            inside_[at(a, b)] += price;
            if (sign > 0) fees_[at(a, b)] = barred_[at(a, b)] + static_cast<float>(inside_[at(a, b)]);
        }
    }
    work_ += tuning::seconds::kCutPair * count(stops) * count(stops);
}

// The front is sorted by value, and none of its labels is both cheaper and freer than another.
inline void WalkDp::add_label(Label label) {
    auto place = front_.begin();
    for (; place != front_.end() && place->value <= label.value; ++place) {
        if ((place->memory & ~label.memory) == 0) return;
    }
    const Memory memory = label.memory;
    for (auto next = place; next != front_.end(); ++next) {
        if ((memory & ~next->memory) != 0) *place++ = std::exchange(label, *next);
    }
    front_.erase(place, front_.end());
    front_.push_back(label);
}

// Gives every stop its labels for leaving with `level` units aboard.
void WalkDp::extend(int level) {
    const double mass = model_.levels.mass[level];
    double* cheapest = &cheapest_[static_cast<std::size_t>(level) * size_];
    double least = kInfinity;
    for (int stop = 1; stop < size_; ++stop) {
        arriving_[stop] = labels(stop, level);
        cheapest[stop] = arriving_[stop].empty() ? kInfinity : arriving_[stop][0].value;
        least = std::min(least, offers_[stop] = cheapest[stop] - entering_[stop]);
    }
    base_[0] = kNone;
    for (int stop = 1; stop < size_; ++stop)
        base_[stop] = offers_[stop] < kInfinity ? narrowed(offers_[stop] - least) : kNone;
    min_plus(model_.kernel, {base_.data(), legs_into_.data(), fees_.data(), narrowed(mass), size_, stride_},
             far_.data());

    const std::size_t most = labels_.size() < tuning::kCrowded ? tuning::kMostLabels : 1;
    std::uint32_t* first = &first_label_[static_cast<std::size_t>(level) * size_];
    std::size_t tried = 0;
    fresh_.clear();
    first[0] = labels_.size();
    for (int stop = 1; stop < size_; ++stop) {
        first[stop] = labels_.size() + fresh_.size();
        if (level + model_.levels.units[stop] > model_.levels.top) continue;
        // A label that remembers nothing beats all that cost more.
        double free = least + kSinglePrecision * far_[stop] - kLeastSingle;
        if (level == 0) free = model_.view.leg(stop, 0) < kInfinity ? mass * model_.view.leg(stop, 0) : kInfinity;
        front_.clear();
        for (const NgMemory::Link& link : model_.memory.links(stop)) {
            const double leg = mass * model_.view.leg(stop, link.other) + inside_[at(stop, link.other)];
            if (!(offers_[link.other] + leg < free)) continue;
            const double step = leg - entering_[link.other];
            for (const Label& next : arriving_[link.other]) {
                const Label label{next.value + step, (next.memory & link.shared) | link.of_other};
                ++tried;
                if (label.value >= free) break;
                if ((next.memory & link.of_own) != 0) continue;
                if (label.memory == 0) free = label.value;
                if (label.memory != 0) add_label(label);
                tried += front_.size() / tuning::seconds::kScannedPerLabel;  // for the scan of the front
                if (label.memory == link.of_other) break;
            }
        }
        if (front_.size() >= most) free = std::min(free, front_[most - 1].value);
        for (const Label& label : front_) {
            if (label.value < free) fresh_.push_back({label.value - prices_[stop], label.memory});
        }
        if (free < kInfinity) fresh_.push_back({free - prices_[stop], 0});
    }
    labels_.insert(labels_.end(), fresh_.begin(), fresh_.end());
    first[size_] = labels_.size();
    using namespace tuning::seconds;
    work_ += size_ * (kState + kKernelLeg * stride_) + kLabel * static_cast<double>(tried);
}

double WalkDp::whole_walk(int first, int level) const {
    const double leg = model_.view.leg(0, first);
    const double rest = cheapest_[static_cast<std::size_t>(level) * size_ + first];
    return leg < kInfinity ? model_.levels.mass[level] * leg + rest - entering_[first] + prices_[0] : kInfinity;
}

double WalkDp::solve(const Prices& prices, Control& control) {
    const Levels& levels = model_.levels;
    EMVRP_CHECK(!(prices[0] < 0) &&
                std::none_of(prices.begin() + size_, prices.end(), [](double price) { return price < 0; }));
    EMVRP_CHECK(std::ranges::is_sorted(model_.cuts, {}, &Cut::level));
    prices_ = prices;
    work_ = tuning::seconds::kPairReset * size_ * size_;
    for (int stop = 1; stop < size_; ++stop) {
        for (const NgMemory::Link& link : model_.memory.links(stop)) barred_[at(stop, link.other)] = kNone;
    }
    fees_ = barred_;
    inside_.assign(fees_.size(), 0);
    entering_.assign(size_, 0);
    labels_.clear();
    first_label_.resize(static_cast<std::size_t>(levels.top + 1) * size_ + 1);
    cheapest_.resize(first_label_.size());
    for (int level = 0, cut = 0; level <= levels.top; ++level) {
        if (level % tuning::kLevelsPerClock == 0 && control.stopped()) return -kInfinity;
        for (; cut < count(model_.cuts) && model_.cuts[cut].level <= level; ++cut) pay_cut(cut, 1);
        extend(level);
    }

    // The routes of any plan have `total` units between them, and each costs at least this for each of its
    // own.
    least_per_unit_ = kInfinity;
    double magnitude = 0;
    for (int level = model_.view.single ? levels.top : 1; level <= levels.top; ++level) {
        for (int stop = 1; stop < size_; ++stop)
            least_per_unit_ = std::min(least_per_unit_, whole_walk(stop, level) / level);
    }
    double bound = levels.total * least_per_unit_;
    const auto add = [&](double term) {
        bound += term;
        magnitude += std::abs(term);
    };
    add(-prices[0] * model_.view.instance.vehicles);
    for (int stop = 1; stop < size_; ++stop) {
        add(prices[stop]);
        add(levels.extra[stop]);
    }
    for (int cut = 0; cut < count(model_.cuts); ++cut) {
        add(prices[size_ + cut] * model_.cuts[cut].entries);
        magnitude += prices[size_ + cut] * count(model_.cuts[cut].stops);
    }
    // Only the rounding along the optimum's own routes matters, and they have one step for each stop.
    doubt_ = kSumsDeep * rounding_error(size_ + count(model_.cuts), magnitude + std::abs(bound));
    return std::isfinite(bound) ? bound - doubt_ : -kInfinity;
}

int WalkDp::choose_next(int stop, int level, Memory& memory, double noise, Rng& rng) {
    const double mass = model_.levels.mass[level];
    const double* cheapest = &cheapest_[static_cast<std::size_t>(level) * size_];
    const auto step = [&](int next) { return mass * model_.view.leg(stop, next) - paid(stop, next); };
    for (int next = 1; next < size_; ++next) offers_[next] = cheapest[next] + step(next);
    for (const NgMemory::Link& link : model_.memory.links(stop)) {
        const Memory onward = (memory & link.shared) | link.of_own;
        const auto options = labels(link.other, level);
        const auto label = std::ranges::find_if(options, [&](const Label& own) { return (own.memory & onward) == 0; });
        const bool allowed = (memory & link.of_other) == 0 && label != options.end();
        offers_[link.other] = allowed ? label->value + step(link.other) : kInfinity;
    }
    int chosen = -1;
    double best = kInfinity;
    for (int next = 1; next < size_; ++next) {
        if (!(offers_[next] < best)) continue;
        const double offer = offers_[next] + noise * rng.uniform();
        if (offer < best) std::tie(best, chosen) = std::pair(offer, next);
    }
    const auto links = model_.memory.links(stop);
    const auto link = std::ranges::find(links, chosen, &NgMemory::Link::other);
    memory = link == links.end() ? 0 : (memory & link->shared) | link->of_own;
    work_ += tuning::seconds::kDrawnStop + tuning::seconds::kDrawnOption * size_;
    return chosen;
}

std::vector<Route> WalkDp::draw(int wanted, double noise, Rng& rng) {
    const Levels& levels = model_.levels;
    std::vector<std::tuple<double, int, int>> starts;  // each first stop's best level
    for (int stop = 1; stop < size_; ++stop) {
        std::pair best{kInfinity, 0};
        for (int level = model_.view.single ? levels.top : 1; level <= levels.top; ++level) {
            best = std::min(best, {whole_walk(stop, level) / level, level});
        }
        if (best.first < kInfinity) starts.emplace_back(best.first, stop, best.second);
    }
    std::ranges::sort(starts);
    if (starts.empty()) return {};
    // All walks go down the levels together, because the cuts' prices change on the way.
    std::vector<Route> walks(wanted);
    std::vector<Memory> memories(wanted, 0);
    std::vector<std::vector<int>> leaving(levels.top + 1);
    for (int walk = 0; walk < wanted; ++walk) {
        int rank = walk % count(starts);
        if (model_.view.single) {
            const double limit = std::get<0>(starts[0]) + (walk == 0 ? 0 : 2 * noise / levels.top);
            rank = rng.below(static_cast<int>(
                std::ranges::count_if(starts, [&](const auto& start) { return std::get<0>(start) <= limit; })));
        }
        const auto [value, stop, level] = starts[rank];
        walks[walk].push_back(stop);
        leaving[level - levels.units[stop]].push_back(walk);
    }
    for (int level = levels.top, cut = count(model_.cuts) - 1; level > 0; --level) {
        for (; cut >= 0 && model_.cuts[cut].level > level; --cut) pay_cut(cut, -1);
        for (const int walk : leaving[level]) {
            const int next = choose_next(walks[walk].back(), level, memories[walk], noise * walk / wanted, rng);
            if (next < 0) {
                walks[walk].clear();
                continue;
            }
            walks[walk].push_back(next);
            leaving[level - levels.units[next]].push_back(walk);
        }
    }
    std::erase(walks, Route());
    return walks;
}

}  // namespace emvrp::bound
