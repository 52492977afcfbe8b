#include "bindings/bindings.hpp"
#include "support/check.hpp"
#include "support/thread_pool.hpp"

// The module needs no GIL because it has no global state that changes. What threads share, such as an Instance, is
// never written after it is made. A Control, a Budget or a BoundScheduler belongs to one call.
PYBIND11_MODULE(_core, module, pybind11::mod_gil_not_used()) {
    module.attr("CHECKED") = emvrp::kChecked;
    module.def("prepare_to_throw", &emvrp::prepare_to_throw);
    emvrp::bindings::bind_model(module);
    emvrp::bindings::bind_hills(module);
    emvrp::bindings::bind_segment(module);
    emvrp::bindings::bind_ptas(module);
    emvrp::bindings::bind_search(module);
    emvrp::bindings::bind_bound(module);
}
