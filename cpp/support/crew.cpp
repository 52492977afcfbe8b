#include "support/crew.hpp"

#include <chrono>
#include <cstdlib>
#include <exception>

namespace emvrp {
namespace {

constexpr std::chrono::microseconds kAwake{400};
constexpr std::chrono::milliseconds kNap{10};
constexpr std::size_t kRoomToThrow = 65536;  // bytes

template <class Condition>
void stay_awake_until(const Condition& condition) {
    const auto end = std::chrono::steady_clock::now() + kAwake;
    while (!condition() && std::chrono::steady_clock::now() < end) std::this_thread::yield();
}

}  // namespace

// glibc allocates a thread's state for exceptions at its first use, and ends the process if it cannot.
bool prepare_to_throw() {
    // NOLINTBEGIN(*-no-malloc): even the nothrow form of new throws inside
    void* volatile const room = std::malloc(kRoomToThrow);
    if (room == nullptr) return false;
    std::free(room);
    // NOLINTEND(*-no-malloc)
    const volatile int in_flight = std::uncaught_exceptions();
    return in_flight >= 0;
}

Crew::Crew(int threads) : board_(std::make_shared<Board>()) { board_->present.resize(threads); }

void Crew::help(const std::shared_ptr<Board>& board, int worker) {
    const bool can_work = prepare_to_throw();
    for (std::uint64_t seen = 0;;) {
        stay_awake_until([&] { return board->round != seen; });
        std::unique_lock lock = board->lock();
        if (board->round == seen || !can_work) {
            board->present[worker] = false;
            return;
        }
        seen = board->round;
        const auto* work = board->work;
        if (work == nullptr) continue;
        ++board->working;
        lock.unlock();
        (*work)(worker);
        lock = board->lock();
        if (--board->working == 0) board->emptied.notify_one();
    }
}

void Crew::run(int workers, const std::function<void(int)>& work, const std::function<void()>& meanwhile) {
    Board& board = *board_;
    std::unique_lock lock = board.lock();
    try {
        for (int worker = 1; worker < workers; ++worker) {
            if (!board.present[worker]) std::thread(help, board_, worker).detach();
            board.present[worker] = true;
        }
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): fewer threads do the same work
    }
    board.work = &work;
    ++board.round;
    lock.unlock();
    work(0);
    lock = board.lock();
    board.work = nullptr;
    lock.unlock();
    const auto is_over = [&] { return board.working == 0; };
    for (stay_awake_until(is_over); !is_over(); meanwhile()) {
        std::unique_lock napping(board.mutex);
        board.emptied.wait_for(napping, kNap, is_over);
    }
}

}  // namespace emvrp
