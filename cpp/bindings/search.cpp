// Binds the searches and the plans that need no search. They all run without the GIL.
#include "bindings/bindings.hpp"
#include "model/hilbert_curve.hpp"
#include "search/fleet/construction.hpp"
#include "search/fleet/fleet_search.hpp"
#include "search/tour/tour_search.hpp"
#include "search/tour/tuning.hpp"

namespace emvrp::bindings {

void bind_search(py::module_& module) {
    using namespace search;
    py::class_<ReportedPlan, std::shared_ptr<ReportedPlan>>(module, "ReportedPlan")
        .def_readonly("routes", &ReportedPlan::routes)
        .def_readonly("cost", &ReportedPlan::cost);
    py::class_<Budget>(module, "Budget")
        .def(py::init<Control&, double, double>(), py::keep_alive<1, 2>())
        .def_property_readonly("best_plan", &Budget::best_plan);
    module.attr("MAX_GENETIC_STOPS") = tour::tuning::kMaxGeneticStops;
    module.attr("TOUR_SUPPORT") = tour::kTourSupport;
    module.def("hilbert_order", &hilbert_order, WithoutGil());
    module.def("search_tour", &tour::search_tour, WithoutGil());
    module.def("curve_plan", &fleet::curve_plan, WithoutGil());
    module.def("search_fleet", &fleet::search_fleet, WithoutGil());
    module.def("repair", &fleet::repair, WithoutGil());
    module.def("reorder", &fleet::reorder, WithoutGil());
}

}  // namespace emvrp::bindings
