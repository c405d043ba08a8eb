#pragma once

#include <deque>

#include "nullcone/runtime/worldtube/reading/segment.hpp"

namespace nullcone::runtime {

/// Judges from a stream of rows whether their times and modes resolve the data.
class ResolutionMeter {
 public:
  void add(const WorldtubeRow& row);
  /// Errors within the rounding of `precision` count as resolved, and a signal within it as none.
  WorldtubeResolution result(double precision) const;

 private:
  void restart(std::vector<Complex> first);
  void predict_middle_row();

  std::deque<double> times_;
  std::deque<std::vector<Complex>> rows_;
  std::vector<Complex> first_;
  std::optional<double> unit_length_;
  std::vector<double> spectrum_squared_;
  double change_squared_ = 0;
  std::optional<double> miss_squared_;
  double worst_time_ = 0;
};

}  // namespace nullcone::runtime
