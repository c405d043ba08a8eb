#pragma once

#include <array>
#include <chrono>
#include <string_view>

namespace nullcone::runtime {

enum class Stage { synthesis, radial_derivatives, sources, radial_solves, analysis };

constexpr std::array<std::string_view, 5> stage_names{"synthesis", "radial derivatives", "sources",
                                                      "radial solves", "analysis"};

struct StageCost {
  double seconds = 0;
  double flops = 0;
};

using StageCosts = std::array<StageCost, stage_names.size()>;

/// Shares one thread's time among the stages of a cone. It does nothing until it is started.
class StageClock {
 public:
  void start() {
    running_ = true;
    costs_ = {};
    last_ = Clock::now();
  }

  StageCosts stop() {
    running_ = false;
    return costs_;
  }

  /// Gives `stage` the time since the last call.
  void charge(Stage stage, double flops) {
    if (running_) {
      const Clock::time_point now = Clock::now();
      StageCost& cost = costs_[static_cast<std::size_t>(stage)];
      cost.seconds += std::chrono::duration<double>(now - last_).count();
      cost.flops += flops;
      last_ = now;
    }
  }

 private:
  using Clock = std::chrono::steady_clock;

  bool running_ = false;
  Clock::time_point last_;
  StageCosts costs_;
};

}  // namespace nullcone::runtime
