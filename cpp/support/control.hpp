// What every long call shares: the clock, the stop token, the threads and the best bound so far.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "support/basics.hpp"
#include "support/thread_pool.hpp"

namespace emvrp {

// How many steps of an inner loop pass between two readings of the clock. The choice depends on the length of a step.
inline constexpr int kSlowSteps = 32;     // for steps that pass over all the nodes
inline constexpr int kSteps = 256;        // for steps of about a microsecond
inline constexpr int kQuickSteps = 1024;  // for shorter steps

// A round of work is cut into tasks whose number does not depend on the threads, so the threads cannot change its
// outcome. A long round has this many.
inline constexpr int kEnoughTasks = 16;

// Polls are rare by default, since each takes Python's lock, which another thread may hold for 5 ms.
inline constexpr double kPollSeconds = 0.05;

// An even number of tasks from 2 to kEnoughTasks, with about `per_task` of the work in each if there is that much.
inline int task_count(double work, double per_task) {
    return 2 * static_cast<int>(std::clamp(work / per_task / 2, 1.0, kEnoughTasks / 2.0));
}

// The range [first, end) of the items that falls to one of the tasks.
inline std::pair<int, int> task_range(int items, int task, int tasks) {
    const auto boundary = [&](std::int64_t index) { return static_cast<int>(index * items / tasks); };
    return {boundary(task), boundary(task + 1)};
}

class Control {
public:
    // `poll` runs every `poll_seconds` on the thread that made this object. It returns true to cancel the run.
    explicit Control(int threads, std::function<bool()> poll = {}, double poll_seconds = kPollSeconds);

    [[nodiscard]] int threads() const { return threads_; }
    [[nodiscard]] double elapsed() const;

    // Seconds since construction. The caller sets it between calls, for one stage at a time.
    [[nodiscard]] double deadline() const { return deadline_; }
    void set_deadline(double seconds) { deadline_ = seconds; }

    [[nodiscard]] double remaining() const { return cancelled_ ? 0 : std::max(0.0, deadline_ - elapsed()); }

    // Reads the clock, so inner loops call it every few microseconds of work, not at every step.
    bool stopped();
    void cancel() { cancelled_ = true; }
    [[nodiscard]] bool cancelled() const { return cancelled_; }

    void report_bound(double bound) { best_bound_ = std::max(bound, best_bound_.load()); }
    void set_best_bound(double bound) {
        best_bound_ = bound;
    }  // It starts at 0, which is too high if costs can be negative.
    [[nodiscard]] double best_bound() const { return best_bound_; }

    // Runs task(index, worker) for each index below `tasks`, and rethrows the first exception.
    // Nested calls run on the worker that makes them.
    void for_each(int tasks, const std::function<void(int, int)>& task);

    // For the benchmarks: from then on, the seconds of each task of each for_each are kept.
    using Rounds = std::vector<std::vector<double>>;
    void time_tasks() { rounds_.emplace(); }
    [[nodiscard]] Rounds timed_tasks() const { return rounds_.value_or(Rounds()); }

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    std::thread::id owner_ = std::this_thread::get_id();
    int threads_;
    ThreadPool pool_;
    std::optional<Rounds> rounds_;
    std::function<bool()> poll_;
    double poll_seconds_;
    double next_poll_;
    double deadline_ = kInfinity;
    std::atomic<bool> cancelled_ = false;
    std::atomic<bool> failed_ = false;
    std::atomic<bool> in_parallel_ = false;
    std::atomic<double> best_bound_ = 0;
};

}  // namespace emvrp
