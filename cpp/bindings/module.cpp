#include "bindings/bindings.hpp"

PYBIND11_MODULE(_core, module) {
    emvrp::bindings::bind_model(module);
    emvrp::bindings::bind_ptas(module);
    emvrp::bindings::bind_search(module);
    emvrp::bindings::bind_bound(module);
}
