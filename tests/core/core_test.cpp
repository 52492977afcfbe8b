// A test of the core that needs no Python, so that it runs wherever the core can be compiled.
//
// It holds the searches, the bounds and the table against enumeration, and fails with the status 1. It also prints a
// fingerprint of each of some larger seeded runs. Two platforms that print the same lines made the same plans.
#include <bit>
#include <cinttypes>
#include <cstdio>
#include <exception>

#include "bound/exact/enumeration.hpp"
#include "bound/scheduler.hpp"
#include "model/hilbert_curve.hpp"
#include "model/route.hpp"
#include "problems.hpp"
#include "ptas/beam/beam_search.hpp"
#include "ptas/complete/complete_table.hpp"
#include "ptas/light/best_first.hpp"
#include "search/fleet/fleet_search.hpp"
#include "search/tour/tour_search.hpp"
#include "support/portable_math.hpp"

namespace emvrp::test {
namespace {

int failures = 0;

void expect(bool holds, const char* name, const char* claim) {
    if (holds) return;
    ++failures;
    std::fprintf(stderr, "%s: it is not true that %s\n", name, claim);
}

bool is_close(double value, double expected, double tolerance = 1e-9) {
    return std::isfinite(expected) && std::abs(value - expected) <= tolerance * std::abs(expected);
}

class Fingerprint {
public:
    void add(double value) { hash_ = mix(hash_ + kGoldenGamma + std::bit_cast<std::uint64_t>(value)); }
    void print(const char* name) const { std::printf("%016" PRIx64 " %s\n", hash_, name); }

private:
    std::uint64_t hash_ = 0;
};

Routes searched_plan(const Instance& instance, double iterations, int threads) {
    Control control(threads);
    search::Budget budget(control, iterations, 0);
    if (instance.vehicles > 1) return search::fleet::search_fleet(instance, {}, budget, 1);
    return {{0, search::tour::search_tour(instance, {hilbert_order(instance)}, budget, 1)}};
}

// Branch-cut-and-price is left out, because its LP solver comes through Python.
double lagrangian_bound(const Instance& instance, Kernel kernel) {
    Control control(2);
    const bound::Methods methods{
        .simple = false, .held_karp = false, .bounded_dp = false, .branch_cut_price = false, .kernel = kernel};
    bound::BoundScheduler scheduler(instance, {}, methods);
    scheduler.improve({}, kInfinity, 0.02, control);
    return scheduler.bound();
}

ptas::ShiftResult beam_table(const ptas::Sites& sites, int width) {
    Control control(2);
    const ptas::TourEstimate estimate(sites, 20, control);
    const ptas::BeamOptions options{.portals_per_side = 4, .max_crossings = 2, .width = width};
    return ptas::beam_search(sites, estimate, {.shift = {3, 5}, .guide = {}}, options, control);
}

void test_small_problem(const char* name, const Recipe& recipe) {
    const Instance instance = make_instance(recipe);
    const double optimum = enumerated_optimum(instance, recipe);
    const auto is_optimal = [&](const Routes& plan) {
        return is_close(simulated_cost(instance, recipe, plan), optimum);
    };
    Control control(2);
    expect(is_optimal(searched_plan(instance, 500, 2)), name, "the search finds the optimum");
    expect(is_optimal(bound::best_plan(instance, control).value()), name, "the exact method finds the optimum");
    if (recipe.has_windows || recipe.has_pickups) return;
    const double bound = lagrangian_bound(instance, fastest_kernel());
    expect(0.9 * optimum < bound && bound <= optimum, name, "the bound is at most 10% below the optimum");
}

void test_tables() {
    const Recipe recipe{.stops = 4, .side = 16};
    const Instance instance = make_instance(recipe);
    const ptas::Sites sites = make_sites(instance, recipe);
    const double optimum = enumerated_optimum(instance, recipe);
    Control control(2);
    const ptas::LightTourOptions options{.portals_per_side = 2, .max_crossings = 2, .memory_limit = 1e9};
    const double complete = ptas::fill_complete_table(sites, {3, 5}, options, control).cost;
    const double by_a_star = ptas::search_light_tour(sites, {3, 5}, options, control).cost;
    expect(is_close(complete, by_a_star), "table", "the complete table and A* find light tours of the same cost");
    expect(optimum <= complete && complete < 2 * optimum, "table", "a light tour costs 1 to 2 times the optimum");
    expect(is_close(beam_table(sites, 1000).cost, optimum), "table", "a wide beam finds the optimum");
}

void test_portable_math() {
    Rng rng(0);
    Fingerprint fingerprint;
    bool agrees = true;
    for (int draw = 0; draw < 10000; ++draw) {
        const double share = rng.uniform();
        const double x = std::ldexp(share, rng.below(41) - 20);
        const double y = 6 * rng.uniform() - 3;
        agrees = agrees && is_close(portable_log(x), std::log(x), 5e-16) &&
                 is_close(portable_pow(x, y), std::pow(x, y), 3e-14);
        fingerprint.add(portable_log(x));
        fingerprint.add(portable_pow(x, y));
    }
    expect(agrees, "math", "logarithms and powers agree with the standard library's");
    expect(portable_log(0) == -kInfinity && portable_pow(0, 2) == 0 && portable_pow(0, 0) == 1 &&
               portable_pow(1, 7) == 1 && portable_pow(kInfinity, 0.5) == kInfinity,
           "math", "the special values are exact");
    fingerprint.print("logarithms and powers");
}

void print_plan(const char* name, const Recipe& recipe, double iterations) {
    const Instance instance = make_instance(recipe);
    const Routes plan = searched_plan(instance, iterations, 3);
    expect(is_close(plan_cost(instance, plan), simulated_cost(instance, recipe, plan)), name,
           "the plan is feasible and correctly priced");
    Fingerprint fingerprint;
    for (const Route& route : plan) {
        for (const int stop : route.stops) fingerprint.add(stop);
        fingerprint.add(0);
    }
    fingerprint.print(name);
}

void print_bound(const char* name, const Recipe& recipe) {
    const Instance instance = make_instance(recipe);
    const double bound = lagrangian_bound(instance, fastest_kernel());
    expect(bound > 0 && bound == lagrangian_bound(instance, Kernel::scalar) &&
               bound == lagrangian_bound(instance, Kernel::portable),
           name, "all kernels give the same positive bound");
    Fingerprint fingerprint;
    fingerprint.add(bound);
    fingerprint.print(name);
}

void print_table(const char* name, const Recipe& recipe) {
    const ptas::ShiftResult result = beam_table(make_sites(make_instance(recipe), recipe), 16);
    Fingerprint fingerprint;
    fingerprint.add(result.cost);
    for (const ptas::Step step : result.trace.steps) fingerprint.add(step);
    fingerprint.print(name);
}

void run() {
    std::fprintf(stderr, "The fastest kernel is %s.\n", fastest_kernel() == Kernel::avx2 ? "AVX2" : "the baseline");
    test_portable_math();
    test_small_problem("small tour", {.stops = 7});
    test_small_problem("small fleet", {.stops = 6, .capacity = 30});
    test_small_problem("small day", {.stops = 6, .capacity = 50, .has_windows = true, .has_pickups = true});
    test_tables();

    print_plan("tour", {.stops = 300}, 6000);
    print_plan("tour with ties", {.stops = 200, .side = 16}, 6000);
    print_plan("long tour", {.stops = 4000}, 6000);
    print_plan("fleet", {.stops = 400, .capacity = 100}, 5000);
    print_plan("fleet with ties", {.stops = 150, .side = 16, .capacity = 100, .has_pickups = true}, 3000);
    print_plan("long routes", {.stops = 500, .capacity = 2000}, 3000);
    print_plan("time windows", {.stops = 150, .capacity = 150, .has_windows = true}, 3000);
    Recipe full{.stops = 90, .capacity = 32};
    full.vehicles = static_cast<int>(std::ceil(sum_of(make_instance(full).deliveries) / full.capacity));
    print_plan("full vehicles", full, 3000);
    print_bound("bound of a tour", {.stops = 40});
    print_bound("bound of a fleet with ties", {.stops = 40, .side = 8, .capacity = 100});
    print_table("table", {.stops = 200});
    print_table("table with ties", {.stops = 150, .side = 16});
}

}  // namespace
}  // namespace emvrp::test

int main() {
    try {
        emvrp::test::run();
    } catch (const std::exception& error) {
        emvrp::test::expect(false, error.what(), "the core throws nothing");
    }
    return emvrp::test::failures == 0 ? 0 : 1;
}
