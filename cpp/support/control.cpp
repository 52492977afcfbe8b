#include "support/control.hpp"

#include <exception>

namespace emvrp {

Control::Control(int threads, std::function<bool()> poll, double poll_seconds)
    : threads_(std::max(1, threads)),
      pool_(threads_),
      poll_(std::move(poll)),
      poll_seconds_(poll_seconds),
      next_poll_(poll_seconds) {}

double Control::elapsed() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

bool Control::stopped() {
    if (cancelled_ || failed_) return true;
    const double now = elapsed();
    if (poll_ && std::this_thread::get_id() == owner_ && now >= next_poll_) {
        if (poll_()) cancelled_ = true;
        next_poll_ = elapsed() + poll_seconds_;
    }
    return cancelled_ || now >= deadline_;
}

void Control::for_each(int tasks, const std::function<void(int, int)>& task) {
    if (tasks <= 1 || in_parallel_.exchange(true)) {
        for (int index = 0; index < tasks; ++index) task(index, 0);
        return;
    }
    std::atomic<int> next = 0;
    std::exception_ptr error;
    double* const seconds = rounds_ ? rounds_->emplace_back(tasks).data() : nullptr;
    const auto work = [&](int worker) {
        try {
            for (int index = next++; index < tasks && !failed_; index = next++) {
                const double start = seconds ? elapsed() : 0;
                task(index, worker);
                if (seconds) seconds[index] = elapsed() - start;
            }
        } catch (...) {
            if (!failed_.exchange(true)) error = std::current_exception();
        }
    };
    if (threads_ == 1) {
        work(0);
    } else {
        // A reference needs no allocation, whose failure would leave `in_parallel_` set.
        pool_.run(std::min(threads_, tasks), std::cref(work), [this] { stopped(); });
    }
    in_parallel_ = false;
    failed_ = false;
    if (error) std::rethrow_exception(error);
}

}  // namespace emvrp
