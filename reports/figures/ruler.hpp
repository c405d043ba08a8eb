#pragma once

#include <span>
#include <string>
#include <vector>

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::reports {

struct Tick {
  double value;
  std::string text;
  std::string exponent = {};  ///< raised after the text
};

/// Whether `value` has a place on such an axis.
bool plottable(double value, results::Scale scale);

/// An axis that spans some plottable values, with a little room at each end.
class Ruler {
 public:
  Ruler(results::Scale scale, std::span<const double> values);

  /// From 0 at the low end to 1 at the high end.
  double place(double value) const;
  /// The length of the axis, in decades if it is logarithmic.
  double span() const { return high_ - low_; }
  std::vector<Tick> ticks() const;

 private:
  std::vector<Tick> logarithmic_ticks() const;

  bool logarithmic_;
  double low_ = 0;
  double high_ = 1;
};

}  // namespace nullcone::reports
