// 2-opt and 3-opt over candidate lists, and random kicks under annealing.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "search/tour/moves/leg_end.hpp"
#include "search/tour/tour.hpp"
#include "support/rng.hpp"

namespace emvrp::search::tour {

class LocalSearch {
public:
    LocalSearch(const PathProblem& problem, Control& control);

    [[nodiscard]] Tour& tour() { return tour_; }

    // Changes the tour, and queues the nodes at its new legs.
    void apply(std::span<const Slice> slices);
    void queue_all(Rng& rng);

    // Makes improving moves around the queued nodes until there are none.
    // Most kicks are simply undone, so it stops on coming back to the cost of a `known_optimum`.
    void descend(double known_optimum = kInfinity);

    // Kicks and descends `kicks` times, cooling from `heat` typical legs. With any heat, the tour may end
    // worse.
    void anneal(int kicks, double heat, Rng& rng);

private:
    bool improve(int node);
    void try_third_cut(LegEnd first, LegEnd second, double gain);
    template <std::size_t Size>
    void consider(const std::array<Slice, Size>& slices);
    void queue(int node);

    [[nodiscard]] double removed(int cut) const {
        return tour_.is_forbidden_after(cut) ? kInfinity : tour_.leg_after(cut);
    }

    const PathProblem& problem_;
    Control& control_;
    Tour tour_;
    Tour accepted_;
    std::vector<int> queue_;
    std::vector<char> queued_;
    double slack_ = 0;
    double best_change_ = 0;
    std::array<Slice, 4> best_slices_{};
    int best_size_ = 0;
    unsigned steps_ = 0;
    bool stopped_ = false;
};

}  // namespace emvrp::search::tour
