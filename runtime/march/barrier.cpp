#include "nullcone/runtime/march/barrier.hpp"

#include <algorithm>
#include <chrono>

namespace nullcone::runtime {
namespace {

/// Far longer than a thread takes to wake, or else one sleep would bring on the next.
constexpr std::chrono::microseconds longest_spin{2000};

/// Each spin that ends in a sleep halves the next, until this many have left nothing of it.
constexpr int most_vain_spins = 11;

/// Every so many rounds the threads try the longest spin again.
constexpr unsigned rounds_remembered = 1024;

}  // namespace

Worker Barrier::wait(Worker worker) {
  if (worker.count == 1) {
    return worker;
  }
  const unsigned round = round_;
  if (++arrivals_ < worker.count) {
    wait_for_end_of(round);
    return {last_, worker.count};
  }
  last_ = worker.index;
  end_round(round);
  return worker;
}

void Barrier::wait_for_end_of(unsigned round) {
  using Clock = std::chrono::steady_clock;
  const auto ended = [&] { return round_ != round; };
  const int vain_spins = vain_spins_;
  const Clock::time_point deadline = Clock::now() + longest_spin / (1 << vain_spins);
  while (Clock::now() < deadline) {
    if (ended()) {
      return;
    }
  }
  // The thread that is awaited may need this very core.
  vain_spins_ = std::min(vain_spins + 1, most_vain_spins);
  std::unique_lock lock(mutex_);
  ++sleepers_;
  round_ended_.wait(lock, ended);
  --sleepers_;
}

void Barrier::end_round(unsigned round) {
  if (round % rounds_remembered == 0) {
    vain_spins_ = 0;
  }
  arrivals_.store(0, std::memory_order_relaxed);
  round_ = round + 1;
  if (sleepers_ > 0) {
    // A sleeper holds the lock from before it looks at the round until it can be woken.
    mutex_.lock();
    mutex_.unlock();
    round_ended_.notify_all();
  }
}

}  // namespace nullcone::runtime
