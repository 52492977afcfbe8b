#include "support/duo.hpp"

#include <chrono>
#include <system_error>
#include <utility>

namespace emvrp {

Duo::Duo(Control& control) {
    try {
        if (control.threads() > 1) helper_ = std::thread([this] { help(); });
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): one thread does the same work
    }
}

Duo::~Duo() {
    set(Turn::closed);
    if (helper_.joinable()) helper_.join();
}

void Duo::set(Turn turn) {
    turn_ = turn;
    turn_.notify_all();
}

// Waking from sleep takes as long as a small round, so a short wait stays awake.
void Duo::wait_while(Turn turn) {
    constexpr std::chrono::microseconds awake{200};
    const auto start = std::chrono::steady_clock::now();
    while (turn_ == turn && std::chrono::steady_clock::now() < start + awake) std::this_thread::yield();
    turn_.wait(turn);
}

void Duo::help() {
    for (; turn_ != Turn::closed; wait_while(Turn::idle)) {
        if (Turn offered = Turn::offered; !turn_.compare_exchange_strong(offered, Turn::taken)) continue;
        try {
            (*task_)(1);
        } catch (...) {
            error_ = std::current_exception();
        }
        set(Turn::idle);
    }
}

void Duo::both(const std::function<void(int)>& task) {
    task_ = &task;
    set(Turn::offered);
    std::exception_ptr own;
    try {
        task(0);
    } catch (...) {
        own = std::current_exception();
    }
    Turn offered = Turn::offered;
    const bool left_over = turn_.compare_exchange_strong(offered, Turn::idle);
    wait_while(Turn::taken);
    const std::exception_ptr helpers = std::exchange(error_, nullptr);
    if (own || helpers) std::rethrow_exception(own ? own : helpers);
    if (left_over) task(1);
}

}  // namespace emvrp
