// Binds the approximation scheme: the complete table, the search for a light tour and the beam search.
#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <mutex>
#include <tuple>

#include "bindings/bindings.hpp"
#include "ptas/beam/beam_search.hpp"
#include "ptas/complete/complete_table.hpp"
#include "ptas/light/best_first.hpp"
#include "ptas/tuning.hpp"
#include "support/sorting.hpp"

namespace emvrp::bindings {
namespace {

using namespace ptas;

// Each thread takes a whole shift while there are enough of them. The remaining shifts run one by one, with their
// subtrees on the threads. To save memory, only the `traced` cheapest results keep more than their cost and status.
std::vector<ShiftResult> run_shifts(int shift_count, int traced, Control& control,
                                    const std::function<ShiftResult(int)>& run_shift) {
    std::vector<ShiftResult> results(shift_count);
    std::vector<std::pair<double, int>> cheapest;
    std::mutex mutex;
    const auto run = [&](int index) {
        if (index > 0 && control.stopped()) return;
        results[index] = run_shift(index);
        const std::scoped_lock lock(mutex);
        cheapest.emplace_back(results[index].cost, index);
        sort_keyed(cheapest);
        if (count(cheapest) <= traced) return;
        ShiftResult& dearest = results[cheapest.back().second];
        dearest = ShiftResult{.finished = dearest.finished, .cost = dearest.cost, .abort_reason = dearest.abort_reason};
        cheapest.pop_back();
    };
    const int in_parallel = shift_count - shift_count % control.threads();
    control.for_each(in_parallel, [&](int index, int) { run(index); });
    for (int index = in_parallel; index < shift_count; ++index) run(index);
    return results;
}

std::vector<ShiftResult> complete_tables(const Sites& sites, const std::vector<GridPoint>& shifts, int portals,
                                         int crossings, double memory_limit, Control& control) {
    const LightTourOptions options{
        .portals_per_side = portals, .max_crossings = crossings, .memory_limit = memory_limit};
    return run_shifts(count(shifts), 1, control,
                      [&](int index) { return fill_complete_table(sites, shifts[index], options, control); });
}

ShiftResult light_tour(const Sites& sites, GridPoint shift, int portals, int crossings, double memory_limit,
                       Control& control) {
    const LightTourOptions options{
        .portals_per_side = portals, .max_crossings = crossings, .memory_limit = memory_limit};
    return search_light_tour(sites, shift, options, control);
}

// Each pass comes with its own sites, since it may plan for perturbed demands.
std::vector<ShiftResult> beam_searches(
    const TourEstimate& estimate, const std::vector<std::tuple<const Sites*, GridPoint, int, std::vector<int>>>& passes,
    int portals, int crossings, int width, int traced, bool needs_tour, Control& control) {
    const BeamOptions options{
        .portals_per_side = portals, .max_crossings = crossings, .width = width, .needs_tour = needs_tour};
    return run_shifts(count(passes), traced, control, [&](int index) {
        const auto& [sites, shift, last_site, guide] = passes[index];
        const BeamPass pass{.shift = shift, .last_site = last_site, .guide = guide};
        return beam_search(*sites, estimate, pass, options, control);
    });
}

std::vector<GridPoint> grid_points(const Array<std::int64_t>& array) {
    const auto rows = array.unchecked<2>();
    std::vector<GridPoint> points(rows.shape(0));
    for (int row = 0; row < count(points); ++row) points[row] = {rows(row, 0), rows(row, 1)};
    return points;
}

// A row (x, y, side, sites) for each square of the shifted quadtree, in post-order.
Array<std::int64_t> quadtree_squares(const Array<std::int64_t>& points, std::int64_t span, GridPoint shift) {
    Sites sites{.points = grid_points(points), .demands = {}, .span = span};
    std::ranges::sort(sites.points);
    remove_duplicates(sites.points);
    std::vector<std::int64_t> rows;
    for (const Cell& cell : Quadtree(sites, shift, EmptyCells::keep).cells) {
        if (cell.is_square()) rows.insert(rows.end(), {cell.low[0], cell.low[1], cell.extent[0], cell.site_count()});
    }
    return to_array(rows).reshape({-1, 4});
}

std::vector<std::array<int, 3>> leaf_portions_of(const Trace& trace) {
    std::vector<std::array<int, 3>> rows;
    rows.reserve(trace.portions.size());
    for (const auto& [first_portal, site, last_portal] : trace.portions)
        rows.push_back({first_portal, site, last_portal});
    return rows;
}

}  // namespace

void bind_ptas(py::module_& module) {
    py::class_<Sites>(module, "Sites")
        .def(py::init([](const Array<std::int64_t>& points, const Array<double>& demands, std::int64_t span,
                         double vehicle_weight, bool closed) {
            return Sites{.points = grid_points(points),
                         .demands = to_vector(demands),
                         .span = span,
                         .vehicle_weight = vehicle_weight,
                         .closed = closed};
        }));
    py::class_<TourEstimate>(module, "TourEstimate").def(py::init<const Sites&, int, Control&>(), WithoutGil());
    py::class_<Trace>(module, "Trace")
        .def_readonly("is_leaf", &Trace::is_leaf)
        .def_readonly("sizes", &Trace::sizes)
        .def_property_readonly("portions", &leaf_portions_of)
        .def_readonly("steps", &Trace::steps);
    py::class_<ShiftResult>(module, "ShiftResult")
        .def_readonly("finished", &ShiftResult::finished)
        .def_readonly("abort_reason", &ShiftResult::abort_reason)
        .def_readonly("cost", &ShiftResult::cost)
        .def_readonly("table_sizes", &ShiftResult::table_sizes)
        .def_readonly("trace", &ShiftResult::trace)
        .def("portal", [](const ShiftResult& result, int portal) {
            const Point location = result.portal_locations.at(portal);
            return std::pair(location.x, location.y);
        });
    module.attr("OUT_OF_TIME") = kOutOfTime;
    module.attr("MAX_SITES_WITH_BOUNDS") = ptas::tuning::kMaxSitesWithBounds;
    module.def("squares", &quadtree_squares);
    module.def("fill_complete_table", &complete_tables, WithoutGil());
    module.def("search_light_tour", &light_tour, WithoutGil());
    module.def("beam_search", &beam_searches, WithoutGil());
}

}  // namespace emvrp::bindings
