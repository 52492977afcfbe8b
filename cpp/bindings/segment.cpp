// Segments, so that the tests can check their joins directly. The library itself does not call these.
#include "model/segment.hpp"

#include <array>
#include <variant>
#include <vector>

#include "bindings/bindings.hpp"

namespace emvrp::bindings {
namespace {

// A segment with what its joins need to know besides.
template <class S>
struct PlacedSegment {
    const Instance* instance;
    const VehicleType* type;
    int first;
    int last;
    S segment;

    static PlacedSegment of_node(const Instance& instance, int type_index, int node) {
        const VehicleType& type = instance.types.at(type_index);
        const S segment = instance.is_stop(node) ? S::visit(instance, type, node) : S::at_depot(instance, type, node);
        return {&instance, &type, node, node, segment};
    }
    [[nodiscard]] PlacedSegment followed_by(const PlacedSegment& next) const {
        const Leg leg = S::leg(*instance, *type, last, next.first);
        return {instance, type, first, next.last, S::join(*instance, *type, segment, leg, next.segment)};
    }
    [[nodiscard]] double cost() const { return segment.feasible_cost(*type); }
    [[nodiscard]] S::PerRule excess() const { return segment.excess(*type); }
    [[nodiscard]] S::PerRule min_excess(const PlacedSegment& other) const {
        return S::min_excess(*type, segment, other.segment);
    }
    [[nodiscard]] std::vector<std::array<double, 3>> resources() const {
        std::vector<std::array<double, 3>> resources;
        segment.resources(*instance, *type, [&](double as_prefix, double as_suffix, double limit) {
            resources.push_back({as_prefix, as_suffix, limit});
        });
        return resources;
    }
};

// One Python class serves every instantiation, which keeps the build short.
struct AnySegment {
    std::variant<PlacedSegment<PlainSegment>, PlacedSegment<PickupSegment>, PlacedSegment<RoadSegment>,
                 PlacedSegment<PickupRoadSegment>, PlacedSegment<TimedSegment>, PlacedSegment<DaySegment>,
                 PlacedSegment<FullSegment>, PlacedSegment<OwnLegSegment>>
        placed;
};

}  // namespace

void bind_segment(py::module_& module) {
    const auto as_list = [](const auto& per_rule) { return std::vector<double>(per_rule.begin(), per_rule.end()); };
    py::class_<AnySegment>(module, "Segment")
        .def(py::init([](const Instance& instance, int type, int node) {
                 return with_segment_for(
                     instance, [&]<class S>() { return AnySegment{PlacedSegment<S>::of_node(instance, type, node)}; });
             }),
             py::keep_alive<1, 2>())
        .def(
            "__add__",
            [](const AnySegment& first, const AnySegment& second) {
                return std::visit(
                    [&]<class P>(const P& placed) {
                        return AnySegment{placed.followed_by(std::get<P>(second.placed))};
                    },
                    first.placed);
            },
            py::keep_alive<0, 1>())
        .def("min_excess",
             [=](const AnySegment& first, const AnySegment& second) {
                 return std::visit(
                     [&]<class P>(const P& placed) { return as_list(placed.min_excess(std::get<P>(second.placed))); },
                     first.placed);
             })
        .def("excess",
             [=](const AnySegment& any) {
                 return std::visit([&](const auto& placed) { return as_list(placed.excess()); }, any.placed);
             })
        .def("cost",
             [](const AnySegment& any) {
                 return std::visit([](const auto& placed) { return placed.cost(); }, any.placed);
             })
        .def("resources",
             [](const AnySegment& any) {
                 return std::visit([](const auto& placed) { return placed.resources(); }, any.placed);
             })
        .def("instantiation", [](const AnySegment& any) { return any.placed.index(); });
}

}  // namespace emvrp::bindings
