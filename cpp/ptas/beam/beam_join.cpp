#include "ptas/beam/beam_join.hpp"

#include <algorithm>
#include <cmath>

#include "support/rng.hpp"
#include "support/sorting.hpp"

namespace emvrp::ptas {
namespace {

// The length of a matching that the search did not find, which must not affect the search's cutoff.
constexpr double kNotMeasured = -kInfinity;

// A hash of the multiset of the portions' ends. It tells the departure from the depot apart from the return.
std::uint64_t hash_of_endpoints(std::span<const Portion> portions) {
    constexpr int kDeparture = 1;
    constexpr int kOffset = 4;  // puts kTourEnd, and so every other end, above kDeparture
    std::uint64_t hash = 0;
    for (const Portion& portion : portions) {
        hash += mix(portion.first + kOffset) + mix(portion.last == kDepotSite ? kDeparture : portion.last + kOffset);
    }
    return hash;
}

}  // namespace

BeamJoin::BeamJoin(const BeamContext& context, std::vector<Beam>& beams, std::vector<char>& has_guide_entries)
    : context_(context),
      beams_(beams),
      has_guide_entries_(has_guide_entries),
      endpoints_(context),
      pairs_(context, endpoints_),
      matching_(context, endpoints_),
      ranking_(context, endpoints_) {}

void BeamJoin::fill_leaf(int cell, std::span<const Portion> portions) {
    candidates_.reset(count(portions), 0);
    const int entry = candidates_.add(0);
    candidates_.write(entry, portions, {}, {});
    candidates_.copy_to(beams_[cell], {&entry, 1}, false);
}

void BeamJoin::join(int cell, int width, Control& control) {
    cell_ = cell;
    width_ = width;
    set_demand_classes();
    const int max_open = cell == context_.tree.root() ? 0 : 4 * context_.options.max_crossings;
    const int max_parts = left().max_portions() + right().max_portions();
    candidates_.reset(std::min(max_parts, max_open / 2 + 2), max_parts);
    score_cutoff_ = length_cutoff_ = kInfinity;
    endpoints_.collect(cell, left(), right(), width);
    matching_.reset(max_open);

    const bool is_guided = width > kGuideEntries && make_guide_entries(max_open / 2 + 1);
    has_guide_entries_[cell] = is_guided ? 1 : 0;
    if (!is_guided) guide_outside_.clear();
    ranking_.reset(cell, guide_outside_);
    if (is_guided) {  // an improvement in either child is tried with the guide's own links
        for (const BackPointer entries :
             {BackPointer{kBestWithGuide, kBestWithGuide}, BackPointer{kBestWithGuide, kGuideItself},
              BackPointer{kGuideItself, kBestWithGuide}}) {
            load(entries);
            if (matching_.link_as_guide(context_.tree.cells[cell])) offer_matching(kNotMeasured);
        }
    }

    // The greedy matching of the two best entries ensures that the beam is not empty. If the limit on open endpoints
    // forced it to take bad links, the exits are made dearer, so that the search also stays within that limit.
    load({0, 0});
    endpoints_.raise_exit_costs(matching_.link_greedily());
    offer_matching(kNotMeasured);

    if (width > 1) search_pairs(control);
    if (is_guided) add_guide_entries();
    keep_best(beams_[cell], false);
    left().keep_only_origins();
    right().keep_only_origins();
}

void BeamJoin::set_demand_classes() {
    double demand = 0;
    for (const Beam* child : {&left(), &right()}) {
        for (const Portion& portion : child->portions(0)) demand += std::abs(portion.demand);
    }
    const bool has_demand = demand > tuning::kMinClassedDemand * ranking_.mean_mass();
    classes_per_demand_ = has_demand ? tuning::kDemandClasses / demand : 0;
}

void BeamJoin::load(BackPointer entries) {
    // The single entry of a leaf stands for both guide entries.
    children_ = {.left = std::min(entries.left, left().size() - 1),
                 .right = std::min(entries.right, right().size() - 1)};
    matching_.load(left().portions(children_.left), right().portions(children_.right));
}

// Starts both guide entries as the guide itself. Returns false if a child lacks them, or the guide has too many
// portions.
bool BeamJoin::make_guide_entries(int max_portions) {
    const Cell& cell = context_.tree.cells[cell_];
    if (has_guide_entries_[cell.left] == 0 || has_guide_entries_[cell.right] == 0) return false;
    load({kGuideItself, kGuideItself});
    matching_.link_as_guide(cell);
    matching_.concatenate(portions_, steps_);
    if (count(portions_) > max_portions) return false;
    guide_endpoints_hash_ = hash_of_endpoints(portions_);
    context_.guide.paths_outside(portions_, guide_outside_);
    guide_entries_.reset(count(portions_), left().max_portions() + right().max_portions());
    for (const int entry : {kBestWithGuide, kGuideItself}) {
        guide_entries_.write(guide_entries_.add(entry), portions_, children_, steps_);
    }
    guide_entries_.entry(kBestWithGuide).score =
        completed_cost(portions_, guide_outside_, context_.sites.vehicle_weight);
    return true;
}

void BeamJoin::search_pairs(Control& control) {
    endpoints_.list_links();
    const auto pairs = pairs_.choose(left(), right(), width_, ranking_.local_mass());
    const std::function<void(double)> on_matching = [this](double length) { offer_matching(length); };
    int leaves = 0;
    for (int index = 0; index < count(pairs) && leaves <= tuning::kSearchLeavesPerEntry * width_; ++index) {
        const auto [bound, entries] = pairs[index];
        if (bound >= length_cutoff_ || ((index + 1) % kSlowSteps == 0 && control.stopped())) break;
        load(entries);
        leaves += matching_.search(bound, pairs_.left_minima(entries), pairs_.right_minima(entries), length_cutoff_,
                                   on_matching);
    }
}

// Makes an entry of the present matching, and keeps it unless its score is too high or an entry with its key is better.
void BeamJoin::offer_matching(double length) {
    matching_.concatenate(portions_, steps_);
    if (has_guide_entries_[cell_] != 0) offer_as_best_with_guide();
    const auto [inside_cost, score] = ranking_.forecast(portions_);
    if (score >= score_cutoff_) return;
    const std::uint64_t key = key_of(portions_);
    int entry = candidates_.find(key);
    if (entry >= 0 && candidates_.entry(entry).score <= score) return;
    if (entry < 0) entry = candidates_.add(key);
    candidates_.write(entry, portions_, children_, steps_);
    candidates_.entry(entry).score = score;
    candidates_.entry(entry).inside_cost = inside_cost;
    lengths_.resize(candidates_.size());
    lengths_[entry] = length;
    if (candidates_.size() > width_ + width_ / 2) {
        keep_best(spare_, true);
        std::swap(candidates_, spare_);
    }
}

// An entry with the guide's endpoints forms a whole tour with the guide's outside, so its cost is known exactly.
void BeamJoin::offer_as_best_with_guide() {
    if (count(portions_) != guide_entries_.max_portions() || hash_of_endpoints(portions_) != guide_endpoints_hash_)
        return;
    const double cost = completed_cost(portions_, guide_outside_, context_.sites.vehicle_weight);
    if (cost < guide_entries_.entry(kBestWithGuide).score) {
        guide_entries_.write(kBestWithGuide, portions_, children_, steps_);
        guide_entries_.entry(kBestWithGuide).score = cost;
    }
}

// A coarse form of the paper's guesses 4(b) and 4(d): the multiset of each portion's nearest portals and class of
// demand.
std::uint64_t BeamJoin::key_of(std::span<const Portion> portions) const {
    std::uint64_t key = 0;
    for (const Portion& portion : portions) {
        const auto demand_class = static_cast<std::int64_t>(portion.demand * classes_per_demand_);
        const int start = endpoints_.start_of(portion);
        const int end = endpoints_.end_of(portion);
        const std::uint64_t start_hash = start < 0 ? mix(kTourStart) : endpoints_[start].portal_hash;
        const std::uint64_t end_hash = end < 0 ? mix(kTourEnd) : endpoints_[end].portal_hash;
        key += mix(static_cast<std::uint64_t>(demand_class) + start_hash + end_hash);
    }
    return key;
}

// Their score of minus infinity makes them the first two entries of the beam.
void BeamJoin::add_guide_entries() {
    for (const int index : {kBestWithGuide, kGuideItself}) {
        const std::span<const Portion> portions = guide_entries_.portions(index);
        const int entry = candidates_.add(index);
        candidates_.write(entry, portions, guide_entries_.back_pointer(index), guide_entries_.steps(index));
        candidates_.entry(entry).score = -kInfinity;
        candidates_.entry(entry).inside_cost = ranking_.forecast(portions).inside_cost;
    }
    lengths_.resize(candidates_.size());
}

// Copies the best candidates to `target`, best first, and lowers the cutoffs to the worst of those.
void BeamJoin::keep_best(Beam& target, bool growable) {
    ranked_.clear();
    for (int entry = 0; entry < candidates_.size(); ++entry)
        ranked_.emplace_back(candidates_.entry(entry).score, entry);
    sort_keyed(ranked_);
    ranked_.resize(std::min(count(ranked_), width_));
    kept_.clear();
    kept_lengths_.clear();
    for (const auto& [score, entry] : ranked_) {
        kept_.push_back(entry);
        kept_lengths_.push_back(lengths_[entry]);
    }
    candidates_.copy_to(target, kept_, growable);
    std::swap(lengths_, kept_lengths_);
    score_cutoff_ = ranked_.back().first;
    const double longest = std::ranges::max(lengths_);
    if (longest > kNotMeasured) length_cutoff_ = std::min(length_cutoff_, longest);
}

}  // namespace emvrp::ptas
