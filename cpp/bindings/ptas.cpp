#include <algorithm>
#include <cstdint>
#include <functional>
#include <mutex>
#include <tuple>

#include "bindings/bindings.hpp"
#include "ptas/budgeted/budgeted.hpp"
#include "ptas/complete/complete.hpp"
#include "ptas/give_up.hpp"
#include "ptas/light/best_first.hpp"

namespace emvrp::bindings {
namespace {

using namespace ptas;

// One shift to a thread while there are enough of them, otherwise subtrees on threads.
// Only the `traced` cheapest fillings keep their traces.
std::vector<Filling> run_shifts(int shifts, int traced, Control& control, const std::function<Filling(int)>& fill) {
    std::vector<Filling> fillings(shifts);
    std::vector<std::pair<double, int>> cheapest;
    std::mutex mutex;
    const auto run_one = [&](int index) {
        if (index > 0 && control.stopped()) return;
        fillings[index] = fill(index);
        const std::scoped_lock lock(mutex);
        cheapest.emplace_back(fillings[index].cost, index);
        std::ranges::sort(cheapest);
        if (count(cheapest) <= traced) return;
        Filling& dearest = fillings[cheapest.back().second];
        dearest = Filling{dearest.finished, dearest.cost, {}, {}, {}, dearest.passed_limit};
        cheapest.pop_back();
    };
    const int whole_rounds = shifts - shifts % control.threads();
    control.for_each(whole_rounds, [&](int index, int) { run_one(index); });
    for (int index = whole_rounds; index < shifts; ++index) run_one(index);
    return fillings;
}

std::vector<GridPoint> grid_points(const Array<std::int64_t>& array) {
    const auto rows = array.unchecked<2>();
    std::vector<GridPoint> points(rows.shape(0));
    for (int row = 0; row < count(points); ++row) points[row] = {rows(row, 0), rows(row, 1)};
    return points;
}

Array<std::int64_t> squares(const Array<std::int64_t>& points, std::int64_t span, GridPoint shift) {
    Sites sites{grid_points(points), {}, span};
    std::ranges::sort(sites.points);
    drop_repeats(sites.points);
    std::vector<std::int64_t> rows;
    for (const Cell& cell : Quadtree(sites, shift, true).cells) {
        if (cell.is_square()) rows.insert(rows.end(), {cell.low[0], cell.low[1], cell.extent[0], cell.sites()});
    }
    return to_array(rows).reshape({-1, 4});
}

}  // namespace

void bind_ptas(py::module_& module) {
    py::class_<Sites>(module, "Sites")
        .def(py::init([](const Array<std::int64_t>& points, const Array<double>& demands, std::int64_t span,
                         double vehicle_weight, bool closed) {
            return Sites{grid_points(points), to_vector(demands), span, vehicle_weight, closed};
        }));
    module.attr("OUT_OF_TIME") = kOutOfTime;
    module.def("squares", &squares);
    py::class_<Outlook>(module, "Outlook").def(py::init<const Sites&, int, Control&>(), WithoutGil());
    py::class_<Trace>(module, "Trace")
        .def_readonly("is_leaf", &Trace::is_leaf)
        .def_readonly("sizes", &Trace::sizes)
        .def_readonly("portions", &Trace::portions)
        .def_readonly("steps", &Trace::steps);
    py::class_<Filling>(module, "Filling")
        .def_readonly("finished", &Filling::finished)
        .def_readonly("passed_limit", &Filling::passed_limit)
        .def_readonly("cost", &Filling::cost)
        .def_readonly("table_sizes", &Filling::table_sizes)
        .def_readonly("trace", &Filling::trace)
        .def("portal", [](const Filling& filling, int portal) {
            return std::pair(filling.portals.at(portal).x, filling.portals.at(portal).y);
        });
    module.def(
        "fill_complete",
        [](const Sites& sites, const std::vector<GridPoint>& shifts, int portals, int crossings, double memory_limit,
           Control& control) {
            return run_shifts(count(shifts), 1, control, [&](int index) {
                return fill_complete(sites, shifts[index], {portals, crossings, memory_limit}, control);
            });
        },
        WithoutGil());
    module.def(
        "search_light_tour",
        [](const Sites& sites, GridPoint shift, int portals, int crossings, double memory_limit, Control& control) {
            return search_light_tour(sites, shift, {portals, crossings, memory_limit}, control);
        },
        WithoutGil());
    module.def(
        "fill_budgeted",
        [](const Outlook& outlook,
           const std::vector<std::tuple<const Sites*, GridPoint, int, std::vector<int>>>& attempts, int portals,
           int crossings, int table_size, int traced, Control& control) {
            return run_shifts(count(attempts), traced, control, [&](int index) {
                const auto& [sites, shift, last_site, guide] = attempts[index];
                return fill_budgeted(*sites, outlook, {shift, last_site, guide}, {portals, crossings, table_size},
                                     control);
            });
        },
        WithoutGil());
}

}  // namespace emvrp::bindings
