#include <pybind11/native_enum.h>

#include "bindings/bindings.hpp"
#include "bound/exact/enumeration.hpp"
#include "bound/exact/subset_dp.hpp"
#include "bound/prover.hpp"

namespace emvrp::bindings {

void bind_bound(py::module_& module) {
    using namespace bound;
    module.attr("MOST_SUBSET_STOPS") = kMostSubsetStops;
    module.attr("MOST_ENUMERATED_STOPS") = kMostEnumeratedStops;
    module.attr("LARGEST_WALK") = tuning::kLargestWalk;
    module.attr("SUBSET_SUPPORT") = kSubsetSupport;
    module.attr("ENUMERATION_SUPPORT") = kEnumerationSupport;
    module.def("best_tour", &best_tour, WithoutGil());
    module.def("best_plan", &best_plan, WithoutGil());
    module.def(
        "depot_paths",
        [](const Instance& instance, Control& control) {
            DepotPaths paths = depot_paths(instance, tuning::kCheckPathSeconds, control);
            return std::pair(std::move(paths.out), std::move(paths.home));
        },
        WithoutGil());
    py::native_enum<Kernel>(module, "Kernel", "enum.Enum")
        .value("scalar", Kernel::scalar)
        .value("portable", Kernel::portable)
        .value("fastest", fastest_kernel())
        .finalize();
    py::class_<Prover>(module, "Prover")
        .def(py::init([](const Instance& instance, bool floors, bool tree, bool bands, bool walks, bool closing,
                         Kernel kernel) {
                 return std::make_unique<Prover>(instance, Methods{floors, tree, bands, walks, closing, kernel});
             }),
             py::keep_alive<1, 2>(), py::arg("instance"), py::arg("floors") = true, py::arg("tree") = true,
             py::arg("bands") = true, py::arg("walks") = true, py::arg("closing") = true,
             py::arg("kernel") = fastest_kernel())
        .def("improve", &Prover::improve, WithoutGil())
        .def_property_readonly("bound", &Prover::bound)
        .def_property_readonly("is_closed", &Prover::is_closed)
        .def_property_readonly("better_plan", &Prover::better_plan);
}

}  // namespace emvrp::bindings
