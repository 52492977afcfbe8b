// Simulated annealing on some of a fleet's routes. Rules may be broken on the way, at a price that adapts.
#pragma once

#include <memory>
#include <vector>

#include "model/control.hpp"
#include "search/ruin_recreate.hpp"

namespace emvrp::search {

inline constexpr double kStepsPerIteration = 10;  // which then takes about as long as a kick of the tour search
inline constexpr int kLongRoute = 50;  // stops, from which the tour search orders a route better than annealing

struct Routes {
    std::vector<Route> routes;
    double cost = kInfinity;  // infinite if they break a rule
};

// One stint of annealing: what goes in, and what comes out.
struct Stint {
    std::vector<Route> routes;  // becomes the last feasible plan, or failing that the last
    int most_vehicles = 0;
    Penalties penalties;
    double iterations = 0;
    double first_temperature = 0;
    double last_temperature = 0;
    Routes best;
    double cost = kInfinity;    // of `routes`
    std::vector<int> unplaced;  // stops that are first inserted
    std::vector<int> focus;     // where the moves start; anywhere if empty
};

class FleetAnnealer {
public:
    FleetAnnealer(const Instance& instance, const Neighbours& neighbours, Control& control)
        : instance_(instance), control_(control), plan_(instance), moves_(instance, neighbours, plan_) {}

    // Routes beyond `most_vehicles` are first shared out among the others.
    void run(Stint& stint, Rng& rng);

private:
    // A copy of the plan that is brought up to date by copying only the routes that changed.
    class Snapshot {
    public:
        void reset(const Plan& plan);
        void note_changes(const Plan& plan);
        void take(const Plan& plan, double cost);
        [[nodiscard]] double cost() const { return copy_.cost; }
        [[nodiscard]] Routes routes() const;

    private:
        Routes copy_;
        std::vector<int> stale_;
    };

    bool load(Stint& stint, Rng& rng);

    const Instance& instance_;
    Control& control_;
    Plan plan_;
    RuinRecreate moves_;
    std::vector<int> stops_;
    Snapshot best_;
    Snapshot last_;
};

// Runs stints side by side. Each has a generator of its own, so it does not matter which thread takes it.
class Annealers {
public:
    Annealers(const Instance& instance, const Neighbours& neighbours, Control& control)
        : instance_(instance), neighbours_(neighbours), control_(control), by_thread_(control.threads()) {}

    void run(std::vector<Stint>& stints, Rng& rng);

private:
    const Instance& instance_;
    const Neighbours& neighbours_;
    Control& control_;
    std::vector<std::unique_ptr<FleetAnnealer>> by_thread_;
};

}  // namespace emvrp::search
