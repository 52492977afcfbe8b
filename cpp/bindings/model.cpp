#include <pybind11/native_enum.h>

#include <exception>
#include <memory>
#include <utility>

#include "bindings/bindings.hpp"
#include "model/control.hpp"
#include "model/route_rules.hpp"

namespace emvrp::bindings {
namespace {

// A Python exception cannot cross the core's threads. It waits here while the run winds down.
struct PythonControl : Control {
    PythonControl(int threads, py::object on_poll)
        : Control(threads, [this] { return poll(); }), callback(std::move(on_poll)) {}

    bool poll() {
        const py::gil_scoped_acquire gil;
        try {
            if (PyErr_CheckSignals() != 0) throw py::error_already_set();
            if (!callback.is_none()) callback(elapsed(), best_cost(), best_bound());
        } catch (const py::error_already_set&) {
            pending = std::current_exception();
        }
        return pending != nullptr;
    }

    py::object callback;
    std::exception_ptr pending;
};

void bind_distances(py::module_& module) {
    py::native_enum<Metric>(module, "Metric", "enum.Enum")
        .value("euclidean", Metric::euclidean)
        .value("euc_2d", Metric::euc_2d)
        .value("ceil_2d", Metric::ceil_2d)
        .value("floor_2d", Metric::floor_2d)
        .value("att", Metric::att)
        .value("haversine", Metric::haversine)
        .value("geo", Metric::geo)
        .finalize();
    py::class_<Distances>(module, "Distances")
        .def_static("from_points",
                    [](const Array<double>& coords, Metric metric) {
                        const auto rows = coords.unchecked<2>();
                        std::vector<Point> points(rows.shape(0));
                        for (int row = 0; row < count(points); ++row) points[row] = {rows(row, 0), rows(row, 1)};
                        return Distances(std::move(points), metric);
                    })
        .def_static("from_matrix",
                    [](const Array<double>& matrix) {
                        const auto release = [owner = py::object(matrix).release()](const double*) {
                            const py::gil_scoped_acquire gil;
                            owner.dec_ref();
                        };
                        return Distances(std::shared_ptr<const double>(matrix.data(), release),
                                         static_cast<int>(matrix.shape(0)));
                    })
        .def_property_readonly("has_forbidden_legs", &Distances::has_forbidden_legs)
        .def("legs", [](const Distances& distances, const Array<int>& origins, const Array<int>& targets) {
            std::vector<double> lengths(origins.size());
            for (int at = 0; at < count(lengths); ++at) lengths[at] = distances(origins.data()[at], targets.data()[at]);
            return to_array(lengths);
        });
}

}  // namespace

void bind_model(py::module_& module) {
    // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature
    py::register_local_exception_translator([](std::exception_ptr error) {
        try {
            if (error) std::rethrow_exception(error);
        } catch (const LimitError& limit) {
            py::set_error(py::module_::import("emvrp._errors").attr("LimitError"), limit.what());
        }
    });
    bind_distances(module);
    py::class_<Instance>(module, "Instance")
        .def(py::init([](const Distances& distances, const Array<double>& deliveries, const Array<double>& pickups,
                         double vehicle_weight, bool closed, int vehicles, double capacity, double max_distance,
                         double service_distance) {
            return Instance{distances, to_vector(deliveries), to_vector(pickups), vehicle_weight, closed, vehicles,
                            capacity,  max_distance,          service_distance};
        }))
        .def_readonly("distances", &Instance::distances);
    module.def("route_energy", [](const Instance& instance, const Route& route) {
        return feasible_energy(instance, round_trip(instance, route));
    });

    // NOLINTNEXTLINE(bugprone-unused-raii): constructing it registers the class
    py::class_<Control>(module, "_Control");
    py::class_<PythonControl, Control>(module, "Control")
        .def(py::init<int, py::object>())
        .def_property("deadline", &Control::deadline, &Control::set_deadline)
        .def_property_readonly("elapsed", &Control::elapsed)
        .def_property_readonly("cancelled", &Control::cancelled)
        .def("cancel", &Control::cancel)
        .def("raise_pending", [](PythonControl& control) {
            if (control.pending) std::rethrow_exception(std::exchange(control.pending, nullptr));
        });
}

}  // namespace emvrp::bindings
