// Letting go of Python's lock during a long call, and taking it back.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <thread>
#include <utility>

namespace emvrp::bindings {

// While Python exits, it ends any other thread that asks for the lock, by unwinding its stack. That would abort
// the process here, so the thread waits for the exit instead, as it does by itself from Python 3.14.
// `call` uses only the C API, and so throws nothing of its own.
template <class Call>
[[gnu::noinline]] void park_if_python_exits(const Call& call) {
    struct Guard {
        bool returned = false;
        ~Guard() {
            while (!returned) std::this_thread::sleep_for(std::chrono::hours(1));
        }
    } guard;
    call();
    guard.returned = true;
}

class GilRelease {
public:
    GilRelease() { released_ = PyEval_SaveThread(); }
    ~GilRelease() { take_back(); }
    GilRelease(const GilRelease&) = delete;
    GilRelease& operator=(const GilRelease&) = delete;

    // Runs `call` with the lock, from within a GilRelease on this thread.
    template <class Call>
    static void interlude(const Call& call) {
        take_back();
        park_if_python_exits(call);
        released_ = PyEval_SaveThread();
    }

private:
    static void take_back() {
        park_if_python_exits([] { PyEval_RestoreThread(std::exchange(released_, nullptr)); });
    }

    static inline thread_local PyThreadState* released_ = nullptr;
};

using WithoutGil = pybind11::call_guard<GilRelease>;

}  // namespace emvrp::bindings
