#include "bindings/bindings.hpp"
#include "support/check.hpp"

PYBIND11_MODULE(_core, module) {
    module.attr("CHECKED") = emvrp::kChecked;
    emvrp::bindings::bind_model(module);
    emvrp::bindings::bind_ptas(module);
    emvrp::bindings::bind_search(module);
    emvrp::bindings::bind_bound(module);
}
