#include "nullcone/runtime/support/interruption.hpp"

#include <atomic>
#include <cstdio>
#include <cstdlib>

namespace nullcone::runtime {

namespace {

std::atomic<int> caught_signal = 0;

void note_signal(int number) {
  caught_signal = number;
}

}  // namespace

CheckpointTimer::CheckpointTimer(double interval_seconds)
    : interval_(interval_seconds), last_(std::chrono::steady_clock::now()) {
  caught_signal = 0;
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGTERM, &action, &earlier_terminate_);
  sigaction(SIGINT, &action, &earlier_interrupt_);
}

CheckpointTimer::~CheckpointTimer() {
  sigaction(SIGTERM, &earlier_terminate_, nullptr);
  sigaction(SIGINT, &earlier_interrupt_, nullptr);
}

bool CheckpointTimer::due() {
  const auto now = std::chrono::steady_clock::now();
  if (!interrupted() && now - last_ < interval_) {
    return false;
  }
  last_ = now;
  return true;
}

bool CheckpointTimer::interrupted() {
  return caught_signal != 0;
}

void CheckpointTimer::end_process() {
  std::fflush(nullptr);
  std::signal(caught_signal, SIG_DFL);
  std::raise(caught_signal);
  std::_Exit(128 + caught_signal);  // the first process of a container ignores its own signals
}

}  // namespace nullcone::runtime
