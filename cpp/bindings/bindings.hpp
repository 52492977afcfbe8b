// Helpers for the bindings. There is one file for each folder of the core.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <vector>

#include "bindings/gil.hpp"
#include "model/instance.hpp"

// Python knows a route as (type, stops).
template <>
struct pybind11::detail::type_caster<emvrp::Route> {
    PYBIND11_TYPE_CASTER(emvrp::Route, const_name("tuple[int, list[int]]"));

    bool load(handle source, bool /*convert*/) {
        std::tie(value.type, value.stops) = source.cast<std::pair<int, emvrp::Stops>>();
        return true;
    }
    static handle cast(const emvrp::Route& route, return_value_policy /*policy*/, handle /*parent*/) {
        return pybind11::make_tuple(route.type, route.stops).release();
    }
};

namespace emvrp::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
std::vector<T> to_vector(const Array<T>& array) {
    return {array.data(), array.data() + array.size()};
}

template <class T>
Array<T> to_array(const std::vector<T>& items) {
    return Array<T>(static_cast<py::ssize_t>(items.size()), items.data());
}

void bind_model(py::module_& module);
void bind_hills(py::module_& module);
void bind_segment(py::module_& module);
void bind_ptas(py::module_& module);
void bind_search(py::module_& module);
void bind_bound(py::module_& module);

}  // namespace emvrp::bindings
