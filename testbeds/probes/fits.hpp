#pragma once

#include <span>
#include <vector>

#include "nullcone/runtime/sphere/modes.hpp"

namespace nullcone::testbeds {

/// The weights of values at `nodes` that give a derivative, at `at`, of the polynomial of this
/// degree that fits them best.
std::vector<double> derivative_weights(std::span<const double> nodes, int degree, double at,
                                       int order);

/// Finds the modes that best fit values on any rays that cover the sphere.
class SphereFit {
 public:
  SphereFit(std::span<const runtime::Ray> rays, runtime::Spin spin, int l_max);

  runtime::Modes operator()(std::span<const runtime::Complex> values) const;

 private:
  runtime::Spin spin_;
  int l_max_;
  std::vector<runtime::Complex> weights_;  ///< for each ray, of each mode from l = |spin|
};

}  // namespace nullcone::testbeds
