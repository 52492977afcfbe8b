#include "bindings/bindings.hpp"
#include "model/held_karp.hpp"

namespace emvrp::bindings {

void bind_bound(py::module_& module) {
    module.def(
        "quick_bound",
        [](const Instance& instance, Control& control) {
            return instance.vehicle_weight * held_karp(instance, 10, control).length_bound;
        },
        WithoutGil());
}

}  // namespace emvrp::bindings
