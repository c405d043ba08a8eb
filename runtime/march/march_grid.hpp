#pragma once

#include <vector>

#include "nullcone/runtime/kernels/march_kernels.hpp"

namespace nullcone::runtime {

/// Evenly spaced values of x, from the worldtube to infinity.
class MarchGrid {
 public:
  MarchGrid(const kernels::MarchKernels& scheme, int points) : scheme_(scheme), points_(points) {}

  int points() const { return points_; }
  double dx() const { return (scheme_.infinity_x - scheme_.worldtube_x) / (points_ - 1); }
  /// x at this many spacings from the worldtube. It is exact at infinity.
  double x(double position) const { return scheme_.infinity_x - (points_ - 1 - position) * dx(); }
  double radius_ratio(double position) const { return scheme_.radius_ratio(x(position), 1); }

  bool staggered(int field) const { return scheme_.staggered[field]; }
  double position(int field, int shell) const {
    return staggered(field) && shell > 0 ? shell - 0.5 : shell;
  }

  /// The weight of each shell in the coefficient of (R/r)^power at infinity.
  std::vector<double> expansion_weights(int field, int power) const;

 private:
  const kernels::MarchKernels& scheme_;
  int points_;
};

}  // namespace nullcone::runtime
