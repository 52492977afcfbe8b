// Two threads for many short rounds of work. Control::for_each would start a thread for each round.
#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <thread>

#include "support/control.hpp"

namespace emvrp {

class Duo {
public:
    explicit Duo(Control& control);
    ~Duo();
    Duo(const Duo&) = delete;
    Duo& operator=(const Duo&) = delete;

    // Runs task(0) and task(1). The caller does both if the helper is slow to wake, or there is none.
    void both(const std::function<void(int)>& task);

private:
    enum class Turn : std::uint8_t { idle, offered, taken, closed };

    void help();
    void wait_while(Turn turn);
    void set(Turn turn);

    std::atomic<Turn> turn_ = Turn::idle;
    const std::function<void(int)>* task_ = nullptr;
    std::exception_ptr error_;
    std::thread helper_;
};

}  // namespace emvrp
