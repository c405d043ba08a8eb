#pragma once

#include <chrono>
#include <string>

namespace nullcone::cli {

/// A bar with the time left, on standard error. It shows only on a terminal, and is erased when it
/// goes out of scope.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label);
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /// `fraction` runs up to 1. Cheap enough to call on every step. The time left is reckoned from
  /// the first call, so a resumed run may start part of the way along.
  void show(double fraction);
  /// A new label starts the bar and its clock again.
  void show(const std::string& label, double fraction);

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  bool on_terminal_;
  double first_fraction_ = -1;
  Clock::time_point started_;
  Clock::time_point drawn_;
};

}  // namespace nullcone::cli
