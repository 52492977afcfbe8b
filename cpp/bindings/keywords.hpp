// Fills a struct of the core from Python's keyword arguments, so that nothing depends on the order of its members.
#pragma once

#include <memory>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "bindings/bindings.hpp"

namespace emvrp::bindings {

class Keywords {
public:
    explicit Keywords(const py::kwargs& given) : unread_(given.attr("copy")()) {}

    template <class T>
    T take(const char* name) {
        return unread_.attr("pop")(name).cast<T>();
    }

    template <class T>
    void read(const char* name, T& member) {
        convert(take<py::object>(name), member);
    }

    // The member keeps its default if the keyword is missing.
    template <class T>
    void read_if_given(const char* name, T& member) {
        if (unread_.contains(name)) read(name, member);
    }

    // A field that Python passes on and the core does not read would be a rule that is silently ignored.
    void require_all_read() const {
        if (!unread_.empty()) throw py::type_error("the core does not know " + std::string(py::str(py::list(unread_))));
    }

private:
    template <class T>
    static void convert(const py::object& value, T& member) {
        member = value.cast<T>();
    }
    template <class Number>
        requires std::is_arithmetic_v<Number>
    static void convert(const py::object& value, std::vector<Number>& member) {
        member = to_vector(value.cast<Array<Number>>());
    }
    template <class T>
    static void convert(const py::object& value, std::shared_ptr<const T>& member) {
        member = value.cast<std::shared_ptr<T>>();
    }
    static void convert(const py::object& value, Limit& member) {
        member = py::isinstance<Limit>(value) ? value.cast<Limit>() : Limit(value.cast<double>());
    }
    static void convert(const py::object& value, std::vector<Limit>& member) {
        for (const py::handle limit : value) member.emplace_back(limit.cast<double>());
    }
    static void convert(const py::object& value, Window& member) {
        std::tie(member.earliest, member.latest) = value.cast<std::pair<double, double>>();
    }
    // Each row holds a node's earliest start, latest start and service time.
    static void convert(const py::object& value, std::vector<Timing>& member) {
        const auto array = value.cast<Array<double>>();
        const auto rows = array.unchecked<2>();
        for (py::ssize_t node = 0; node < rows.shape(0); ++node)
            member.push_back(
                {.window = {.earliest = rows(node, 0), .latest = rows(node, 1)}, .service = rows(node, 2)});
    }

    py::dict unread_;
};

}  // namespace emvrp::bindings
