// The ways to link the portions of one entry from each of two sibling cells.
#pragma once

#include <functional>
#include <span>
#include <tuple>
#include <vector>

#include "ptas/budgeted/loose_ends.hpp"

namespace emvrp::ptas {

// The two entries' portions are the parts. Slots 2p and 2p + 1 are the ends of part p.
class Linking {
public:
    Linking(const Scene& scene, const LooseEnds& ends) : scene_(scene), ends_(ends) {}

    // `most_open` is 0 at the root, where the tour must close.
    void prepare(int most_open);
    void load(std::span<const Portion> left, std::span<const Portion> right);

    // Cheapest links first, while they pay or too many ends are open. This cannot fail.
    // Returns the most that a link lost, for each of its ends.
    double link_greedily();

    // By the guide's own legs. False if they close a loop.
    bool follow_guide(const Cell& cell);

    // Calls found(estimate) for linkings whose length is estimated below `limit`, which it may lower.
    // `bound` is the estimate if each end cost only least[end]. Returns the leaves and dead ends reached.
    int search(double bound, std::span<const float> least_left, std::span<const float> least_right, const double& limit,
               const std::function<void(double)>& found);

    // Strings the parts as they are linked now.
    void string_parts(std::vector<Portion>& portions, std::vector<Step>& recipe);

private:
    static constexpr int kOpen = -1;
    static constexpr int kUndecided = -2;

    // No cycles, and the tour is closed only by the root's last link.
    [[nodiscard]] bool can_link(int a, int b) const {
        if (far_end_[a] == b) return false;
        return end_in_[far_end_[a]] >= 0 || end_in_[far_end_[b]] >= 0 || (most_open_ == 0 && loose_ == 2);
    }
    void link(int a, int b);
    void descend(int level, double estimate, int open);

    const Scene& scene_;
    const LooseEnds& ends_;
    int most_open_ = 0;
    int left_slots_ = 0;
    int loose_ = 0;
    std::vector<Portion> parts_;
    std::vector<int> end_in_;   // slot -> end, or -1 at either end of the tour
    std::vector<int> slot_of_;  // end -> slot, or -1
    std::vector<int> partner_;  // slot -> slot, kOpen or kUndecided
    std::vector<int> far_end_;  // slot -> the other end of its chain so far
    std::vector<char> strung_;
    std::vector<std::tuple<double, int, int>> offers_;

    std::vector<int> order_;  // slots in the order that the search decides them
    std::vector<double> least_;
    int leaves_left_ = 0;
    const double* limit_ = nullptr;
    const std::function<void(double)>* found_ = nullptr;
};

}  // namespace emvrp::ptas
