#include <cstdint>

#include "bindings/bindings.hpp"
#include "search/construction.hpp"
#include "search/fleet_search.hpp"
#include "search/reorder.hpp"
#include "search/savings.hpp"
#include "search/tour_search.hpp"

namespace emvrp::bindings {

void bind_search(py::module_& module) {
    using search::Budget;
    py::class_<Budget>(module, "Budget").def(py::init<Control&, double, double>(), py::keep_alive<1, 2>());
    module.attr("LARGEST_EVOLVED") = search::kLargestEvolved;
    module.def("curve_route", &search::curve_route, WithoutGil());
    module.def("curve_plan", &search::curve_plan, WithoutGil());
    module.def("search_fleet", &search::search_fleet, WithoutGil());
    module.def("reorder", &search::reorder, WithoutGil());
    module.def("search_tour", &search::search_tour, WithoutGil());
}

}  // namespace emvrp::bindings
