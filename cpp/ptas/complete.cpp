#include "ptas/complete.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <exception>
#include <memory>
#include <string>
#include <tuple>

#include "ptas/leaf_guesses.hpp"
#include "support/rng.hpp"

namespace emvrp::ptas {
namespace {

// A half has five sides' worth of ends, and perhaps both ends of the tour.
constexpr int kMostPortions = 5 * kMostCompleteCrossings / 2 + 2;

// A join that would try more pairs than this for each byte of the memory limit is refused before it starts.
constexpr double kPairsPerByte = 1.0 / 8;

struct Stopped : std::exception {};

std::uint64_t end_pair(const Portion& portion) {
    return static_cast<std::uint64_t>(portion.first + 2) << 32U | static_cast<std::uint64_t>(portion.last + 2);
}

[[noreturn]] void refuse(const CompleteOptions& options, const std::string& cause) {
    throw LimitError("the complete table at portals=" + std::to_string(options.portals) +
                     ", crossings=" + std::to_string(options.crossings) + " " + cause + " (memory_limit is " +
                     std::to_string(static_cast<std::int64_t>(options.memory_limit / (1 << 20))) +
                     " MiB); use fewer portals, crossings or stops, or give a table_size");
}

struct ShiftTables {
    const Sites& sites;
    const CompleteOptions& options;
    Control& control;
    Quadtree tree;
    Portals portals;
    std::vector<Table> tables;
    double total_demand;
    std::atomic<std::int64_t> bytes = 0;
};

// One thread's workspace, reused from cell to cell.
class CellFiller {
public:
    explicit CellFiller(ShiftTables& shift) : shift_(shift) {}

    void fill(int index) {
        index_ = index;
        const Cell& cell = shift_.tree.cells[index];
        has_every_site_ = cell.sites() == count(shift_.sites.points);
        if (cell.is_leaf()) {
            fill_leaf(cell.sites() == 0 ? -1 : shift_.tree.order[cell.begin]);
        } else {
            join_children(cell);
        }
        kept_.clear();
        for (int entry = 0; entry < table_.size(); ++entry) {
            if (table_.entry(entry).portions >= 0) kept_.push_back(entry);
        }
        table_.copy_to(shift_.tables[index], kept_, false);
        auto change = static_cast<std::int64_t>(shift_.tables[index].bytes());
        for (const int child : {cell.left, cell.right}) {
            if (child < 0 || shift_.tree.cells[child].is_leaf()) continue;  // the trace reads a leaf's portions
            change -= static_cast<std::int64_t>(shift_.tables[child].bytes());
            shift_.tables[child].release();
            change += static_cast<std::int64_t>(shift_.tables[child].bytes());
        }
        if (table_.bytes() > 1U << 20U) table_ = Table();
        shift_.bytes += change - std::exchange(counted_bytes_, 0);
    }

private:
    // A leaf's recipe is the number of its portions that touch the site.
    void fill_leaf(int site) {
        const int crossings = shift_.options.crossings;
        table_.reset(2 * crossings + 1, 1);
        guess_leaf(shift_.sites, shift_.portals, index_, site, crossings, [&](auto portions, Step serving) {
            table_.write(table_.append(), portions, {}, {&serving, 1});
            tick();
        });
    }

    // One child's entries, hashed on their crossings of the dividing line, and within that on how often
    // they cross each outer arm.
    struct Groups {
        struct Group {
            std::uint64_t shared = 0;
            std::uint64_t crossings = 0;  // one byte for each arm
            int next = -1;                // with the same `shared`
            int first_entry = -1;
            int entries = 0;
        };

        int& slot(std::uint64_t shared) {
            std::size_t at = shared & (slots.size() - 1);
            while (slots[at] >= 0 && groups[slots[at]].shared != shared) at = (at + 1) & (slots.size() - 1);
            return slots[at];
        }

        std::vector<Group> groups;
        std::vector<int> slots;
        std::vector<int> next_entry;
    };

    void group(const Table& table, bool is_left, Groups& into) {
        into.groups.clear();
        into.slots.assign(std::bit_ceil(2 * static_cast<std::size_t>(table.size()) + 1), -1);
        into.next_entry.resize(table.size());
        for (int entry = 0; entry < table.size(); ++entry) {
            std::uint64_t shared = 0;
            std::uint64_t crossings = 0;
            for (const Portion& portion : table.portions(entry)) {
                const auto& [first_in, first_out, first_counter] = marks_[portion.first + 2];
                const auto& [last_in, last_out, last_counter] = marks_[portion.last + 2];
                shared += is_left ? first_in + last_out : first_out + last_in;
                crossings += first_counter + last_counter;
            }
            int& head = into.slot(shared);
            int found = head;
            while (found >= 0 && into.groups[found].crossings != crossings) found = into.groups[found].next;
            if (found < 0) {
                into.groups.push_back({shared, crossings, head});
                found = head = count(into.groups) - 1;
            }
            into.next_entry[entry] = std::exchange(into.groups[found].first_entry, entry);
            ++into.groups[found].entries;
            tick();
        }
    }

    // What each end adds to a group's two keys. Counter 0 is for the end of an open tour, which only one
    // site may claim.
    void mark_ends(const Cell& cell) {
        marks_.resize(shift_.portals.places().size() + 2);
        marks_[kTourEnd + 2].counter = 1;
        for (const int portal : shift_.portals.around(cell.left)) {
            marks_[portal + 2] = {mix(2 * portal + 1), mix(2 * portal + 2), 0};
        }
        std::uint64_t counter = 1;
        int arm = -1;
        for (const int portal : shift_.portals.around(index_)) {
            if (std::exchange(arm, shift_.portals.arm(portal)) != shift_.portals.arm(portal)) counter <<= 8U;
            marks_[portal + 2] = {0, 0, counter};
        }
    }

    // Steps 5 and 6.
    void join_children(const Cell& cell) {
        const Table& left = shift_.tables[cell.left];
        const Table& right = shift_.tables[cell.right];
        const int steps = left.most_portions() + right.most_portions();
        table_.reset(std::min(steps, ((cell.is_square() ? 4 : 5) * shift_.options.crossings + 2) / 2), steps);
        mark_ends(cell);
        group(left, true, lefts_);
        group(right, false, rights_);
        // Adding this sets a counter's top bit just when it is over its limit.
        const std::uint64_t headroom = 0x0101010101010100ULL * (127 - shift_.options.crossings) + 126;
        matches_.clear();
        double pairs = 0;
        for (const Groups::Group& a : lefts_.groups) {
            for (int other = rights_.slot(a.shared); other >= 0; other = rights_.groups[other].next) {
                const Groups::Group& b = rights_.groups[other];
                if (((a.crossings + b.crossings + headroom) & 0x8080808080808080ULL) != 0) continue;
                matches_.push_back({a.first_entry, b.first_entry});
                pairs += static_cast<double>(a.entries) * b.entries;
            }
        }
        if (pairs > kPairsPerByte * shift_.options.memory_limit) {
            refuse(shift_.options, "needs a join of " + std::to_string(static_cast<std::int64_t>(pairs)) +
                                       " pairs of entries, more than one for every 8 bytes allowed");
        }
        for (const BackPointer firsts : matches_) {
            for (from_.left = firsts.left; from_.left >= 0; from_.left = lefts_.next_entry[from_.left]) {
                left_parts_ = load(left.portions(from_.left), 0);
                for (from_.right = firsts.right; from_.right >= 0; from_.right = rights_.next_entry[from_.right]) {
                    parts_count_ = load(right.portions(from_.right), left_parts_);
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
            if (whole_tour && (made > 1 || !has_every_site_)) return;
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

    // Entries with the same portals and demands differ in their lengths. One is dropped if another costs no
    // more whatever residual demand each portion turns out to carry (step 4(d)). Returns -1 if the candidate
    // is.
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
        if (ticks_++ % kQuickSteps != 0) return;
        if (shift_.control.stopped()) throw Stopped{};
        // Twice the table, since it is copied when it grows and when it is finished.
        const auto bytes = 2 * static_cast<std::int64_t>(table_.bytes());
        const std::int64_t total = shift_.bytes += bytes - counted_bytes_;
        counted_bytes_ = bytes;
        if (static_cast<double>(total) > shift_.options.memory_limit) refuse(shift_.options, "needs too much memory");
    }

    struct Mark {
        std::uint64_t inward = 0;
        std::uint64_t outward = 0;
        std::uint64_t counter = 0;
    };
    struct Strung {
        Portion portion;
        int steps_end = 0;
    };

    ShiftTables& shift_;
    int index_ = 0;
    bool has_every_site_ = false;
    Table table_;
    std::int64_t counted_bytes_ = 0;
    std::uint64_t ticks_ = 0;

    std::vector<int> kept_;
    std::vector<Mark> marks_;
    Groups lefts_;
    Groups rights_;
    std::vector<BackPointer> matches_;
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

Filling fill_complete(const Sites& sites, GridPoint shift, const CompleteOptions& options, Control& control) {
    Quadtree tree(sites, shift, true);
    const int cells = count(tree.cells);
    if (cells > 1) refuse_hopeless(options, cells);
    Portals portals(tree, options.portals);
    ShiftTables state{
        sites, options, control, std::move(tree), std::move(portals), std::vector<Table>(cells), sites.total_demand()};
    try {
        std::vector<std::unique_ptr<CellFiller>> fillers(control.threads());
        bottom_up(state.tree, control, [&](int cell, int worker) {
            if (!fillers[worker]) fillers[worker] = std::make_unique<CellFiller>(state);
            fillers[worker]->fill(cell);
        });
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
    Filling filling =
        trace_back(state.tree, state.tables, best, [&](int cell, int entry, std::vector<LeafPortion>& traced) {
            const auto portions = state.tables[cell].portions(entry);
            for (int at = 0; at < count(portions); ++at) {
                const bool serves = at < state.tables[cell].recipe(entry)[0];
                const int site = serves ? state.tree.order[state.tree.cells[cell].begin] : -1;
                traced.push_back({portions[at].first, site, portions[at].last});
            }
        });
    filling.cost = cost;
    filling.portals = state.portals.places();
    return filling;
}

}  // namespace emvrp::ptas
