// How the exact methods leave a shift unfinished, from however deep they are.
#pragma once

#include <exception>
#include <functional>

#include "ptas/fill.hpp"

namespace emvrp::ptas {

inline constexpr const char* kOutOfTime = "needs more time";

struct Stopped : std::exception {};

inline void heed(Control& control) {
    if (control.stopped()) throw Stopped{};
}

// The method's filling, or an unfinished one if it meets the clock or a limit.
inline Filling unless_given_up(const std::function<Filling()>& method) {
    Filling unfinished;
    try {
        return method();
    } catch (const Stopped&) {
        unfinished.passed_limit = kOutOfTime;
    } catch (const LimitError& error) {
        unfinished.passed_limit = error.what();
    }
    return unfinished;
}

}  // namespace emvrp::ptas
