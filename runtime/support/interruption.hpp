#pragma once

#include <chrono>
#include <csignal>

namespace nullcone::runtime {

/// Says when a long run should save its state: every so often, and on SIGTERM or SIGINT. While a
/// timer lives those signals only set a flag, though a second of the same kind ends the process.
///
///     if (timer.due()) {
///       save();
///       if (timer.interrupted()) { timer.end_process(); }
///     }
class CheckpointTimer {
 public:
  explicit CheckpointTimer(double interval_seconds);
  ~CheckpointTimer();
  CheckpointTimer(const CheckpointTimer&) = delete;
  CheckpointTimer& operator=(const CheckpointTimer&) = delete;

  /// True once in each interval, and always after a signal.
  bool due();
  static bool interrupted();
  /// Ends the process by the signal that came, so that a shell or a batch system sees the cause.
  /// No destructor runs.
  [[noreturn]] static void end_process();

 private:
  std::chrono::duration<double> interval_;
  std::chrono::steady_clock::time_point last_;
  struct sigaction earlier_terminate_ {};
  struct sigaction earlier_interrupt_ {};
};

}  // namespace nullcone::runtime
