#include <pybind11/native_enum.h>

#include <algorithm>
#include <cstdint>
#include <exception>
#include <memory>
#include <set>
#include <string>
#include <utility>

#include "bindings/bindings.hpp"
#include "bindings/keywords.hpp"
#include "model/route.hpp"
#include "support/control.hpp"

namespace emvrp::bindings {
namespace {

// A Python exception cannot cross the core's threads. It waits here while the run winds down.
struct PythonControl : Control {
    PythonControl(int threads, py::object on_poll, double poll_seconds)
        : Control(threads, [this] { return poll(); }, poll_seconds), callback(std::move(on_poll)) {}

    bool poll() {
        bool wants_to_stop = false;
        GilRelease::interlude([&] {
            if (PyErr_CheckSignals() == 0 && !callback.is_none()) {
                PyObject* const answer = PyObject_CallFunction(callback.ptr(), "dd", elapsed(), best_bound());
                wants_to_stop = answer == Py_True;
                Py_XDECREF(answer);
            }
            PyErr_Fetch(&error_type.ptr(), &error.ptr(), &traceback.ptr());
        });
        return wants_to_stop || static_cast<bool>(error_type);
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
    py::class_<Distances, std::shared_ptr<Distances>>(module, "Distances")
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
        .def_property_readonly("has_positions", &Distances::has_positions)
        .def_property_readonly("big_m_candidates", &Distances::big_m_candidates)
        .def("legs", [](const Distances& distances, const Array<std::int64_t>& origins,
                        const Array<std::int64_t>& targets) {
            std::vector<double> lengths(origins.size());
            for (int at = 0; at < count(lengths); ++at)
                lengths[at] = distances(static_cast<int>(origins.data()[at]), static_cast<int>(targets.data()[at]));
            return to_array(lengths);
        });
}

LoadDimension make_load_dimension(const py::kwargs& given) {
    Keywords keywords(given);
    LoadDimension dimension;
    keywords.read("deliveries", dimension.deliveries);
    keywords.read("pickups", dimension.pickups);
    keywords.require_all_read();
    return dimension;
}

VehicleType make_vehicle_type(const py::kwargs& given) {
    Keywords keywords(given);
    VehicleType type;
    keywords.read("weight", type.weight);
    keywords.read("load_factor", type.load_factor);
    keywords.read("empty_cost", type.empty_cost);
    keywords.read("load_cost", type.load_cost);
    keywords.read("fixed_cost", type.fixed_cost);
    keywords.read("price", type.price);
    keywords.read("count", type.count);
    keywords.read("start", type.start);
    keywords.read("end", type.end);
    keywords.read("capacity", type.capacity);
    keywords.read("volume", type.volume);
    keywords.read("max_distance", type.max_distance);
    keywords.read("max_duration", type.max_duration);
    keywords.read("shift", type.shift);
    keywords.read_if_given("barred", type.barred);
    keywords.read("pace", type.pace);
    keywords.read_if_given("distances", type.distances);
    keywords.read_if_given("durations", type.durations);
    keywords.read_if_given("hills", type.hills);
    keywords.read("headroom", type.headroom);
    type.max_energy = Limit(keywords.take<double>("max_energy")).maximum();
    keywords.require_all_read();
    return type;
}

Instance make_instance(const py::kwargs& given) {
    Keywords keywords(given);
    ProblemData data{.distances = keywords.take<Distances>("distances")};
    keywords.read("stops", data.stops);
    keywords.read("demands", data.deliveries);
    keywords.read("pickups", data.pickups);
    keywords.read("types", data.types);
    keywords.read("service_distance", data.service_distance);
    keywords.read("volumes", data.volumes);
    keywords.read("skip_costs", data.skip_costs);
    keywords.read_if_given("timings", data.timings);
    keywords.read_if_given("clock", data.clock);
    keywords.require_all_read();
    if (std::ranges::min(data.skip_costs) == kInfinity) data.skip_costs = {};  // No stop is optional.
    return Instance(std::move(data));
}

std::set<std::string> names_of(Features features) {
    std::set<std::string> names;
    for (int index = 0; index < count(kFeatureNames); ++index) {
        if (features.has(static_cast<Feature>(index))) names.insert(kFeatureNames[index]);
    }
    return names;
}

void bind_instance(py::module_& module) {
    module.attr("TOLERANCE") = Limit::kTolerance;
    py::class_<Limit>(module, "Limit")
        .def(py::init<double>())
        .def_property_readonly("maximum", &Limit::maximum)
        .def_property_readonly("quantum", &Limit::quantum)
        .def("max_raw_sum", &Limit::max_raw_sum)
        .def("min_bins", &Limit::min_bins)
        .def("quantise", [](const Limit& limit, const Array<double>& amounts) {
            std::vector<double> counted = to_vector(amounts);
            for (double& amount : counted) amount = limit.quantise(amount);
            return to_array(counted);
        });
    module.attr("SIDE_CONSTRAINTS") = names_of(kSideConstraints);
    py::class_<LoadDimension>(module, "LoadDimension").def(py::init(&make_load_dimension));
    py::class_<VehicleType>(module, "VehicleType").def(py::init(&make_vehicle_type));
    py::class_<Instance>(module, "Instance")
        .def(py::init(&make_instance))
        .def_property_readonly("features", [](const Instance& instance) { return names_of(instance.features); })
        .def("without_legs_from", &Instance::without_legs_from, WithoutGil());
    py::class_<Support>(module, "Support")
        .def("models",
             [](const Support& support, const Instance& instance) { return support.models(instance.features); })
        .def("admits",
             [](const Support& support, const Instance& instance) { return support.admits(instance.features); });
    module.def("plan_cost", &plan_cost);
    module.def("route_cost", [](const Instance& instance, int type, const Stops& route) {
        return route_cost(instance, type, route);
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
    bind_instance(module);

    // NOLINTNEXTLINE(bugprone-unused-raii): constructing it registers the class
    py::class_<Control>(module, "_Control");
    module.attr("POLL_SECONDS") = kPollSeconds;
    py::class_<PythonControl, Control>(module, "Control")
        .def(py::init<int, py::object, double>(), py::arg("threads"), py::arg("on_poll"),
             py::arg("poll_seconds") = kPollSeconds)
        .def_property("deadline", &Control::deadline, &Control::set_deadline)
        .def_property_readonly("elapsed", &Control::elapsed)
        .def_property_readonly("cancelled", &Control::cancelled)
        .def_property("best_bound", &Control::best_bound, &Control::set_best_bound)
        .def("cancel", &Control::cancel)
        .def("time_tasks", &Control::time_tasks)
        .def("timed_tasks", &Control::timed_tasks)
        .def("raise_pending", &PythonControl::raise_pending);
}

}  // namespace emvrp::bindings
