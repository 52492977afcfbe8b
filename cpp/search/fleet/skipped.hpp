// The optional stops that a plan leaves out. Like its routes, they change tentatively.
#pragma once

#include <span>
#include <vector>

#include "model/instance.hpp"

namespace emvrp::search::fleet {

class Skipped {
public:
    explicit Skipped(const Instance& instance) : instance_(instance), places_(instance.skip_costs.size(), -1) {}

    void assign(std::span<const int> stops) {
        while (!stops_.empty()) flip(stops_.back());
        for (const int stop : stops) flip(stop);
        commit();
    }

    [[nodiscard]] bool has(int node) const { return !places_.empty() && places_[node] >= 0; }
    [[nodiscard]] std::span<const int> stops() const { return stops_; }

    // What the search pays for leaving it out.
    [[nodiscard]] double charge(int stop) const { return instance_.skip_cost(stop) + surcharge; }

    // Leaves the stop out, or takes it back.
    void toggle(int stop) {
        flip(stop);
        if (std::erase(changed_, stop) == 0) changed_.push_back(stop);
    }
    void commit() { changed_.clear(); }
    void roll_back() {
        for (const int stop : changed_) flip(stop);
        commit();
    }

    // Each is summed afresh, since skip costs may be far larger than all others.
    [[nodiscard]] double cost() const {
        double total = 0;
        for (const int stop : stops_) total += instance_.skip_costs[stop];
        return total;
    }
    [[nodiscard]] double change() const {
        double total = 0;
        for (const int stop : changed_) total += has(stop) ? charge(stop) : -charge(stop);
        return total;
    }

    double surcharge = 0;  // keeps routes alive while they are still too rough to pay

private:
    void flip(int stop) {
        if (has(stop)) {
            places_[stops_[places_[stop]] = stops_.back()] = places_[stop];
            stops_.pop_back();
            places_[stop] = -1;
        } else {
            places_[stop] = count(stops_);
            stops_.push_back(stop);
        }
    }

    const Instance& instance_;
    std::vector<int> places_;  // in stops_
    std::vector<int> stops_;
    std::vector<int> changed_;
};

}  // namespace emvrp::search::fleet
