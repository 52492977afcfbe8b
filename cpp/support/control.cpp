#include "support/control.hpp"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <utility>

namespace emvrp {
namespace {

// Polling takes Python's lock, which another thread may hold for 5 ms.
constexpr std::chrono::duration<double> kPollInterval{0.05};

}  // namespace

Control::Control(int threads, std::function<bool()> poll)
    : threads_(std::max(1, threads)), poll_(std::move(poll)), next_poll_(kPollInterval.count()) {}

double Control::elapsed() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

bool Control::stopped() {
    if (cancelled_ || failed_) return true;
    const double now = elapsed();
    if (poll_ && std::this_thread::get_id() == owner_ && now >= next_poll_) {
        if (poll_()) cancelled_ = true;
        next_poll_ = elapsed() + kPollInterval.count();
    }
    return cancelled_ || now >= deadline_;
}

void Control::report_cost(double cost) {
    double known = best_cost_;
    while (cost < known && !best_cost_.compare_exchange_weak(known, cost)) {
    }
}

void Control::for_each(int tasks, const std::function<void(int, int)>& task) {
    const int workers = std::min(threads_, tasks);
    if (workers <= 1 || in_parallel_.exchange(true)) {
        for (int index = 0; index < tasks; ++index) task(index, 0);
        return;
    }
    std::atomic<int> next = 0;
    std::mutex mutex;
    std::condition_variable finished;
    std::exception_ptr error;
    int done = 0;
    const auto work = [&](int worker) {
        try {
            for (int index = next++; index < tasks && !failed_; index = next++) task(index, worker);
        } catch (...) {
            const std::scoped_lock lock(mutex);
            if (!error) error = std::current_exception();
            failed_ = true;
        }
        const std::scoped_lock lock(mutex);
        ++done;
        finished.notify_one();
    };
    std::vector<std::thread> helpers;
    try {
        for (int worker = 1; worker < workers; ++worker) helpers.emplace_back(work, worker);
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): fewer threads do the same work
    }
    work(0);
    for (std::unique_lock lock(mutex); done <= count(helpers);) {
        if (finished.wait_for(lock, kPollInterval) == std::cv_status::no_timeout) continue;
        lock.unlock();
        stopped();
        lock.lock();
    }
    for (std::thread& helper : helpers) helper.join();
    in_parallel_ = false;
    failed_ = false;
    if (error) std::rethrow_exception(error);
}

}  // namespace emvrp
