// Binds the graph of roads, and the table of what its hills add to each leg.
#include <array>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "bindings/bindings.hpp"
#include "bindings/keywords.hpp"
#include "model/flattening.hpp"
#include "model/hill_table.hpp"

namespace emvrp::bindings {
namespace {

std::shared_ptr<HillTable> make_hill_table(const py::kwargs& given) {
    Keywords keywords(given);
    HillPhysics physics;
    keywords.read("weight", physics.weight);
    keywords.read("load_factor", physics.load_factor);
    keywords.read("mass", physics.mass);
    keywords.read("lift", physics.lift);
    keywords.read("recovered", physics.recovered);
    keywords.read("max_load", physics.max_load);
    std::vector<double> heights;
    keywords.read("heights", heights);
    const bool with_swings = keywords.take<bool>("with_swings");
    keywords.require_all_read();
    return std::make_shared<HillTable>(physics, std::move(heights), with_swings);
}

// Returns a row for each leg. `coefficients` gives the numbers of one.
template <class Coefficients>
py::array by_leg(const Array<int>& origins, const Array<int>& targets, const Coefficients& coefficients) {
    constexpr py::ssize_t width = std::tuple_size_v<decltype(coefficients(0, 0))>;
    std::vector<double> values;
    for (py::ssize_t leg = 0; leg < origins.size(); ++leg) {
        for (const double value : coefficients(origins.data()[leg], targets.data()[leg])) values.push_back(value);
    }
    return to_array(values).reshape({origins.size(), width});
}

void bind_road_graph(py::module_& module) {
    py::class_<RoadGraph>(module, "RoadGraph")
        .def(py::init([](const Array<int>& tails, const Array<int>& heads, const Array<int>& weights,
                         const Array<int>& origins, const Array<int>& destinations) {
            return RoadGraph(to_vector(tails), to_vector(heads), to_vector(weights), to_vector(origins),
                             to_vector(destinations));
        }))
        .def("paths",
             [](const RoadGraph& graph, const Array<int>& from, const Array<int>& to, Control& control) {
                 const std::vector<int> origins = to_vector(from);
                 const std::vector<int> targets = to_vector(to);
                 const GilRelease release;
                 return graph.paths(origins, targets, control);
             })
        .def("survey", [](const RoadGraph& graph, const Array<double>& arc_lengths, Control& control) {
            const RoadGraph::Survey survey = [&, lengths = to_vector(arc_lengths)] {
                const GilRelease release;
                return graph.survey(lengths, control);
            }();
            return py::make_tuple(to_array(survey.lengths).reshape({graph.rows(), graph.rows()}),
                                  to_array(survey.is_used).attr("astype")("bool"));
        });
}

}  // namespace

void bind_hills(py::module_& module) {
    bind_road_graph(module);
    py::class_<HillTable, std::shared_ptr<HillTable>>(module, "HillTable")
        .def(py::init(&make_hill_table))
        .def("measure",
             [](HillTable& table, const RoadGraph& graph, const Array<double>& heights, const Array<double>& steps,
                const Array<int>& first, const Array<int>& last, const Distances& distances, Control& control) {
                 const RoadShapes shapes{.heights = to_vector(heights),
                                         .steps = to_vector(steps),
                                         .first = to_vector(first),
                                         .last = to_vector(last)};
                 const GilRelease release;
                 return table.measure(graph, shapes, distances, control);
             })
        .def("added",
             [](const HillTable& table, const Array<int>& origins, const Array<int>& targets) {
                 return by_leg(origins, targets, [&](int from, int to) {
                     return std::array{table.added(from, to).empty, table.added(from, to).per_load};
                 });
             })
        .def("swings", [](const HillTable& table, const Array<int>& origins, const Array<int>& targets) {
            return by_leg(origins, targets, [&](int from, int to) {
                const auto& [gain, rebound, excess] = table.swing(from, to);
                return std::array{gain.empty,       gain.per_load, rebound.empty,
                                  rebound.per_load, excess.empty,  excess.per_load};
            });
        });
    module.def(
        "flattened",
        [](const Instance& instance, Control& control) -> std::optional<Instance> {
            std::optional<RelaxedInstance> flat = flattened(instance, control);
            if (!flat) return std::nullopt;
            return std::move(flat->instance);
        },
        WithoutGil());
}

}  // namespace emvrp::bindings
