#include <pybind11/native_enum.h>

#include <cstdint>
#include <exception>
#include <memory>
#include <set>
#include <string>
#include <utility>

#include "bindings/bindings.hpp"
#include "model/route.hpp"
#include "support/control.hpp"

namespace emvrp::bindings {
namespace {

// A Python exception cannot cross the core's threads. It waits here while the run winds down.
struct PythonControl : Control {
    PythonControl(int threads, py::object on_poll)
        : Control(threads, [this] { return poll(); }), callback(std::move(on_poll)) {}

    bool poll() {
        GilRelease::interlude([this] {
            if (PyErr_CheckSignals() == 0 && !callback.is_none())
                Py_XDECREF(PyObject_CallFunction(callback.ptr(), "ddd", elapsed(), best_cost(), best_bound()));
            PyErr_Fetch(&error_type.ptr(), &error.ptr(), &traceback.ptr());
        });
        return static_cast<bool>(error_type);
    }

    void raise_pending() {
        if (!error_type) return;
        PyErr_Restore(error_type.release().ptr(), error.release().ptr(), traceback.release().ptr());
        throw py::error_already_set();
    }

    py::object callback;
    py::object error_type;  // the run is cancelled once it is set, so there is no further poll
    py::object error;
    py::object traceback;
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
        .def_property_readonly("longest", &Distances::longest)
        .def_property_readonly("cliffs", &Distances::cliffs)
        .def("legs", [](const Distances& distances, const Array<std::int64_t>& origins,
                        const Array<std::int64_t>& targets) {
            std::vector<double> lengths(origins.size());
            for (int at = 0; at < count(lengths); ++at)
                lengths[at] = distances(static_cast<int>(origins.data()[at]), static_cast<int>(targets.data()[at]));
            return to_array(lengths);
        });
}

void bind_instance(py::module_& module) {
    py::class_<Limit>(module, "Limit")
        .def(py::init<double>())
        .def_property_readonly("most", &Limit::most)
        .def("loose", &Limit::loose)
        .def("fewest_parts", &Limit::fewest_parts)
        .def("counted", [](const Limit& limit, const Array<double>& amounts) {
            std::vector<double> counted = to_vector(amounts);
            for (double& amount : counted) amount = limit.counted(amount);
            return to_array(counted);
        });
    py::class_<Instance>(module, "Instance")
        .def(py::init([](const Distances& distances, const Array<double>& deliveries, const Array<double>& pickups,
                         double vehicle_weight, bool closed, int vehicles, Limit capacity, Limit max_distance,
                         double service_distance) {
            const Fleet fleet{vehicle_weight, closed, vehicles, capacity, max_distance, service_distance};
            return Instance(distances, to_vector(deliveries), to_vector(pickups), fleet);
        }))
        .def_readonly("distances", &Instance::distances)
        .def_property_readonly("features",
                               [](const Instance& instance) {
                                   std::set<std::string> names;
                                   for (int at = 0; at < count(kFeatureNames); ++at) {
                                       if (instance.has(static_cast<Feature>(at))) names.insert(kFeatureNames[at]);
                                   }
                                   return names;
                               })
        .def("without_legs_from", &Instance::without_legs_from, WithoutGil());
    py::class_<Support>(module, "Support")
        .def("models",
             [](const Support& support, const Instance& instance) { return support.models(instance.features); })
        .def("admits",
             [](const Support& support, const Instance& instance) { return support.admits(instance.features); });
    module.def("route_energy",
               [](const Instance& instance, const Route& route) { return route_energy(instance, route); });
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
    bind_instance(module);

    // NOLINTNEXTLINE(bugprone-unused-raii): constructing it registers the class
    py::class_<Control>(module, "_Control");
    py::class_<PythonControl, Control>(module, "Control")
        .def(py::init<int, py::object>())
        .def_property("deadline", &Control::deadline, &Control::set_deadline)
        .def_property_readonly("elapsed", &Control::elapsed)
        .def_property_readonly("cancelled", &Control::cancelled)
        .def("cancel", &Control::cancel)
        .def("raise_pending", &PythonControl::raise_pending);
}

}  // namespace emvrp::bindings
