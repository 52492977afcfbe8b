#include "ptas/complete.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <string>
#include <tuple>
#include <unordered_map>

#include "model/rng.hpp"
#include "ptas/portals.hpp"

namespace emvrp::ptas {
namespace {

// A half has five sides' worth of ends, and perhaps both ends of the tour.
constexpr int kMostPortions = 5 * kMostCompleteCrossings / 2 + 2;

// A join that would try more pairs than this for each byte of the memory limit is refused before it starts.
constexpr double kPairsPerByte = 1;

struct Stopped {};

std::uint64_t end_pair(const Portion& portion) {
    return static_cast<std::uint64_t>(portion.first + 2) << 32U | static_cast<std::uint64_t>(portion.last + 2);
}

[[noreturn]] void refuse(const CompleteOptions& options, const std::string& cause) {
    throw LimitError("the complete table at portals=" + std::to_string(options.portals) +
                     ", crossings=" + std::to_string(options.crossings) + " " + cause + " (memory_limit is " +
                     std::to_string(static_cast<std::int64_t>(options.memory_limit / (1 << 20))) +
                     " MiB); use fewer portals, crossings or stops, or give a table_size");
}

struct Shift {
    const Sites& sites;
    const CompleteOptions& options;
    Control& control;
    Quadtree tree;
    Portals portals;
    std::vector<Table> tables;
    double total_demand;
    std::atomic<std::int64_t> bytes = 0;
};

// Fills the table of one cell.
class CellFiller {
public:
    CellFiller(Shift& shift, int index) : shift_(shift), index_(index), cell_(shift.tree.cells[index]) {}

    void fill() {
        if (cell_.is_leaf()) {
            guess_leaf();
        } else {
            join_children();
        }
        std::vector<int> kept;
        for (int entry = 0; entry < table_.size(); ++entry) {
            if (table_.entry(entry).portions >= 0) kept.push_back(entry);
        }
        table_.copy_to(shift_.tables[index_], kept, false);
        auto change = static_cast<std::int64_t>(shift_.tables[index_].bytes()) - counted_bytes_;
        for (const int child : {cell_.left, cell_.right}) {
            if (child < 0 || shift_.tree.cells[child].is_leaf()) continue;  // the trace reads a leaf's portions
            change -= static_cast<std::int64_t>(shift_.tables[child].bytes());
            shift_.tables[child].release();
            change += static_cast<std::int64_t>(shift_.tables[child].bytes());
        }
        shift_.bytes += change;
    }

private:
    // Step 4 in a leaf: the portion that serves its site, then any passes from portal to portal.
    void guess_leaf() {
        table_.reset(2 * shift_.options.crossings + 2, 1);
        const std::vector<int>& around = shift_.portals.around(index_);
        if (cell_.sites() == 0) {
            add_passes(0);
            return;
        }
        const int site = shift_.tree.order[cell_.begin];
        const double demand = shift_.sites.demands[site];
        const auto via_site = [&](int first, int last, double served) {
            const auto reach = [&](int end) {
                return end < 0 ? 0 : straight_line(shift_.portals.places()[end], shift_.sites.place(site));
            };
            return join(join(single_stop(first, 0), reach(first), single_stop(site, served)), reach(last),
                        single_stop(last, 0));
        };
        const bool closed = shift_.sites.closed;
        const auto guess = [&](std::initializer_list<Portion> served) {
            guessed_.assign(served);
            serving_ = count(served);
            if (light()) add_passes(0);
        };
        if (around.empty()) guess({via_site(kTourStart, kTourEnd, demand)});
        for (const int one : around) {
            if (!closed) guess({site == 0 ? via_site(kTourStart, one, demand) : via_site(one, kTourEnd, demand)});
            for (const int other : around) {
                if (site != 0) guess({via_site(one, other, demand)});
                if (site == 0 && closed) guess({via_site(kTourStart, one, demand), via_site(other, kTourEnd, 0)});
            }
        }
    }

    [[nodiscard]] bool light() const {
        const auto crossings = [&](int end) {
            int total = 0;
            for (const Portion& portion : guessed_) {
                for (const int other : {portion.first, portion.last}) {
                    total += other >= 0 && shift_.portals.arm(other) == shift_.portals.arm(end) ? 1 : 0;
                }
            }
            return total;
        };
        return std::ranges::all_of(guessed_, [&](const Portion& portion) {
            return (portion.first < 0 || crossings(portion.first) <= shift_.options.crossings) &&
                   (portion.last < 0 || crossings(portion.last) <= shift_.options.crossings);
        });
    }

    void add_passes(int first_kind) {
        // A leaf's recipe is the number of leading portions that touch its site. Its entries are all kept.
        const Step serving = serving_;
        table_.write(table_.add(mix(table_.size())), guessed_, {}, {&serving, 1});
        tick();
        const std::vector<int>& around = shift_.portals.around(index_);
        const int portals = count(around);
        for (int kind = first_kind; kind < portals * portals; ++kind) {
            const int from = around[kind / portals];
            const int to = around[kind % portals];
            if (from == to) continue;  // turning back at a portal only spends crossings
            guessed_.push_back(
                {from, to, straight_line(shift_.portals.places()[from], shift_.portals.places()[to]), 0, 0});
            if (light()) add_passes(kind);
            guessed_.pop_back();
        }
    }

    // Entries that agree on the crossings of the dividing line, and on how often they cross each outer arm.
    struct Group {
        std::uint64_t crossings = 0;  // one byte for each arm
        std::vector<int> entries;
    };
    using Groups = std::vector<std::vector<Group>>;

    // Groups are numbered by the hash of their crossings of the dividing line, as seen from the left.
    Groups group(const Table& table, bool is_left, std::unordered_map<std::uint64_t, int>& numbers) {
        Groups groups;
        for (int entry = 0; entry < table.size(); ++entry) {
            std::uint64_t shared = 0;
            std::uint64_t crossings = 0;
            for (const Portion& portion : table.portions(entry)) {
                for (const bool leaving : {false, true}) {
                    const int end = leaving ? portion.last : portion.first;
                    if (shift_.portals.divides(index_, end)) {
                        shared += mix(2 * static_cast<std::uint64_t>(end) + (leaving == is_left ? 1 : 2));
                    } else if (end != kTourStart) {
                        crossings += std::uint64_t{1} << (8U * counter_of(end));
                    }
                }
            }
            const int number = numbers.try_emplace(shared, count(numbers)).first->second;
            groups.resize(std::max(count(groups), number + 1));
            auto found = std::ranges::find(groups[number], crossings, &Group::crossings);
            if (found == groups[number].end()) found = groups[number].insert(found, {crossings, {}});
            found->entries.push_back(entry);
            tick();
        }
        return groups;
    }

    // Counter 0 is for the end of an open tour, which only one site may claim.
    unsigned counter_of(int end) {
        if (end == kTourEnd) return 0;
        auto found = std::ranges::find(outer_arms_, shift_.portals.arm(end));
        if (found == outer_arms_.end()) found = outer_arms_.insert(found, shift_.portals.arm(end));
        return 1 + static_cast<unsigned>(found - outer_arms_.begin());
    }

    // Steps 5 and 6.
    void join_children() {
        const Table& left = shift_.tables[cell_.left];
        const Table& right = shift_.tables[cell_.right];
        const int steps = left.most_portions() + right.most_portions();
        table_.reset(std::min(steps, (cell_.is_square() ? 4 : 5) * shift_.options.crossings / 2 + 2), steps);
        std::unordered_map<std::uint64_t, int> numbers;
        const Groups lefts = group(left, true, numbers);
        const Groups rights = group(right, false, numbers);
        // Adding this sets a counter's top bit just when it is over its limit.
        const std::uint64_t headroom = 0x0101010101010100ULL * (127 - shift_.options.crossings) + 126;
        std::vector<std::pair<const Group*, const Group*>> matches;
        double pairs = 0;
        for (int number = 0; number < std::min(count(lefts), count(rights)); ++number) {
            for (const Group& a : lefts[number]) {
                for (const Group& b : rights[number]) {
                    if (((a.crossings + b.crossings + headroom) & 0x8080808080808080ULL) != 0) continue;
                    matches.emplace_back(&a, &b);
                    pairs += static_cast<double>(a.entries.size()) * static_cast<double>(b.entries.size());
                }
            }
        }
        if (pairs > kPairsPerByte * shift_.options.memory_limit) {
            refuse(shift_.options, "needs a join of " + std::to_string(static_cast<std::int64_t>(pairs)) +
                                       " pairs of entries, more than one for each byte allowed");
        }
        for (const auto& [a, b] : matches) {
            for (const int from_left : a->entries) {
                left_parts_ = load(left.portions(from_left), 0);
                for (const int from_right : b->entries) {
                    from_ = {from_left, from_right};
                    parts_count_ = load(right.portions(from_right), left_parts_);
                    start_portion(0, 0, 0);
                    tick();
                }
            }
        }
    }

    int load(std::span<const Portion> portions, int at) {
        const std::uint64_t earlier = (std::uint64_t{1} << static_cast<unsigned>(at)) - 1;
        heads_ &= earlier;
        continued_ &= earlier;
        for (const Portion& portion : portions) {
            const std::uint64_t bit = std::uint64_t{1} << static_cast<unsigned>(at);
            if (!shift_.portals.divides(index_, portion.first)) heads_ |= bit;
            if (shift_.portals.divides(index_, portion.last)) continued_ |= bit;
            parts_[at++] = &portion;
        }
        return at;
    }

    // Strings the parts together in every way that the portals allow. Parts left over would form a cycle.
    void start_portion(std::uint64_t used, int made, int steps) {
        if (const std::uint64_t heads = heads_ & ~used; heads != 0) {
            const int part = std::countr_zero(heads);
            extend(*parts_[part], part, used, made, steps);
        } else if (steps == parts_count_) {
            record(made);
        }
    }

    void extend(const Portion& so_far, int part, std::uint64_t used, int made, int steps) {
        const std::uint64_t bit = std::uint64_t{1} << static_cast<unsigned>(part);
        used |= bit;
        order_[steps] = part;
        if ((continued_ & bit) == 0) {
            strung_[made] = {so_far, steps + 1};
            start_portion(used, made + 1, steps + 1);
            return;
        }
        const bool on_left = part < left_parts_;
        for (int next = on_left ? left_parts_ : 0; next < (on_left ? parts_count_ : left_parts_); ++next) {
            if (parts_[next]->first != so_far.last || (used >> static_cast<unsigned>(next) & 1U) != 0) continue;
            extend(join(so_far, 0, *parts_[next]), next, used, made, steps + 1);
        }
    }

    void record(int made) {
        std::array<int, kMostPortions> sorted;  // NOLINT(*-member-init): filled below
        std::uint64_t key = 0;
        for (int at = 0; at < made; ++at) {
            const Portion& portion = strung_[at].portion;
            const bool whole_tour = portion.first == kTourStart && portion.last == kTourEnd;
            if (whole_tour && (made > 1 || cell_.sites() < count(shift_.sites.points))) return;
            key += mix(end_pair(portion) * 0x9e3779b97f4a7c15ULL + std::bit_cast<std::uint64_t>(portion.demand));
            const auto order = [](const Portion& p) { return std::tuple(end_pair(p), p.demand, p.length); };
            int to = at;
            for (; to > 0 && order(portion) < order(strung_[sorted[to - 1]].portion); --to) sorted[to] = sorted[to - 1];
            sorted[to] = at;
        }
        for (int at = 0; at < made; ++at) candidate_[at] = strung_[sorted[at]].portion;
        const std::span<const Portion> candidate(candidate_.data(), made);
        const int entry = place_for(key, candidate);
        if (entry < 0) return;
        int steps = 0;
        for (int at = 0; at < made; ++at) {
            const int begin = sorted[at] == 0 ? 0 : strung_[sorted[at] - 1].steps_end;
            for (int step = begin; step < strung_[sorted[at]].steps_end; ++step) recipe_[steps++] = 4 * order_[step];
            recipe_[steps - 1] |= kEndsPortion;
        }
        table_.write(entry, candidate, from_, {recipe_.data(), static_cast<std::size_t>(steps)});
    }

    // Entries with the same portals and demands differ in their lengths. One is dropped if another costs no more
    // whatever residual demand each portion turns out to carry (step 4(d)). Returns -1 if the candidate is.
    int place_for(std::uint64_t key, std::span<const Portion> candidate) {
        double lightest = shift_.sites.vehicle_weight;
        double heaviest = lightest + shift_.total_demand;
        for (const Portion& portion : candidate) {
            if (portion.last == kTourEnd) lightest += portion.demand;
            if (portion.first == kTourStart) heaviest -= portion.demand;
        }
        int vacant = -1;
        for (int entry = table_.find(key); entry >= 0; entry = table_.entry(entry).next) {
            if (table_.entry(entry).portions < 0) vacant = entry;
            if (table_.entry(entry).portions != count(candidate)) continue;
            const auto rival = table_.portions(entry);
            double least = 0;  // the range of the candidate's cost less the rival's
            double most = 0;
            bool same_key = true;
            for (int at = 0; at < count(candidate); ++at) {
                const Portion& own = candidate[at];
                same_key = same_key && end_pair(own) == end_pair(rival[at]) && own.demand == rival[at].demand;
                double low = lightest;
                double high = heaviest - own.demand;
                if (own.first == kTourStart) low = high = heaviest;
                if (own.last == kTourEnd) low = high = shift_.sites.vehicle_weight;
                const double longer = own.length - rival[at].length;
                least += own.cost - rival[at].cost + std::min(low * longer, high * longer);
                most += own.cost - rival[at].cost + std::max(low * longer, high * longer);
            }
            if (!same_key) continue;
            if (least >= 0) return -1;
            if (most <= 0) {
                table_.entry(entry).portions = -1;
                vacant = entry;
            }
        }
        return vacant >= 0 ? vacant : table_.add(key);
    }

    void tick() {
        if (ticks_++ % 1024 != 0) return;
        if (shift_.control.stopped()) throw Stopped{};
        // Twice the table, since it is copied when it grows and when it is finished.
        const auto bytes = 2 * static_cast<std::int64_t>(table_.bytes());
        const std::int64_t total = shift_.bytes += bytes - counted_bytes_;
        counted_bytes_ = bytes;
        if (static_cast<double>(total) > shift_.options.memory_limit) refuse(shift_.options, "needs too much memory");
    }

    struct Strung {
        Portion portion;
        int steps_end = 0;
    };

    Shift& shift_;
    int index_;
    const Cell& cell_;
    Table table_;
    std::int64_t counted_bytes_ = 0;
    std::uint64_t ticks_ = 0;

    std::vector<Portion> guessed_;
    int serving_ = 0;

    std::vector<int> outer_arms_;
    BackPointer from_;
    std::array<const Portion*, 2 * std::size_t{kMostPortions}> parts_{};
    int left_parts_ = 0;
    int parts_count_ = 0;
    std::uint64_t heads_ = 0;      // parts that do not start on the dividing line
    std::uint64_t continued_ = 0;  // parts that end on it
    std::array<int, 2 * std::size_t{kMostPortions}> order_{};
    std::array<Step, 2 * std::size_t{kMostPortions}> recipe_{};
    std::array<Strung, kMostPortions> strung_{};
    std::array<Portion, kMostPortions> candidate_{};
};

// Every quarter has two whole arms, and any r of the 2m² passes between them make an entry.
void refuse_hopeless(const CompleteOptions& options, int cells) {
    if (options.crossings > kMostCompleteCrossings) {
        refuse(options, "is past the limit of " + std::to_string(kMostCompleteCrossings) + " crossings");
    }
    double entries = 1;
    for (int k = 1; k <= options.crossings; ++k) entries *= (2.0 * options.portals * options.portals + k) / k;
    if (entries * sizeof(Portion) * cells / 2 > options.memory_limit) refuse(options, "needs too much memory");
}

}  // namespace

Run fill_complete(const Sites& sites, GridPoint shift, const CompleteOptions& options, Control& control) {
    Quadtree tree(sites, shift, true);
    const int cells = count(tree.cells);
    if (cells > 1) refuse_hopeless(options, cells);
    Portals portals(tree, options.portals);
    Shift state{sites, options, control, std::move(tree), std::move(portals), std::vector<Table>(cells),
                sites.total_demand()};
    try {
        bottom_up(state.tree, control, [&](int cell, int) { CellFiller(state, cell).fill(); });
    } catch (const Stopped&) {
        return {};
    }
    const Table& root = state.tables.back();
    int best = -1;
    double cost = kInfinity;
    for (int entry = 0; entry < root.size(); ++entry) {
        const double offer = root.portions(entry)[0].driven(sites.vehicle_weight);
        if (offer < cost) std::tie(cost, best) = std::pair(offer, entry);
    }
    Run run = trace_back(state.tree, state.tables, best, [&](int cell, int entry, std::vector<int>& trace) {
        const auto portions = state.tables[cell].portions(entry);
        trace.push_back(count(portions));
        for (int at = 0; at < count(portions); ++at) {
            const bool serves = at < state.tables[cell].recipe(entry)[0];
            const int site = serves ? state.tree.order[state.tree.cells[cell].begin] : -1;
            trace.insert(trace.end(), {portions[at].first, site, portions[at].last});
        }
    });
    run.cost = cost;
    run.portals = state.portals.places();
    return run;
}

}  // namespace emvrp::ptas
