#include "nullcone/runtime/infinity/window.hpp"

#include <algorithm>
#include <cmath>

#include "nullcone/runtime/sphere/harmonics.hpp"

namespace nullcone::runtime {
namespace {

/// A function's value and its first two derivatives at one time.
struct Taylor {
  double value = 1;
  double slope = 0;
  double curvature = 0;
};

Taylor operator*(const Taylor& f, const Taylor& g) {
  return {f.value * g.value, f.value * g.slope + f.slope * g.value,
          f.value * g.curvature + 2 * f.slope * g.slope + f.curvature * g.value};
}

}  // namespace

TimePolynomial::TimePolynomial(std::span<const double> times)
    : size_(static_cast<int>(times.size())) {
  std::ranges::copy(times, times_.begin());
  scales_.fill(1);
  for (int k = 0; k < size_; ++k) {
    for (int j = 0; j < window_size; ++j) {
      scales_[j] *= j == k ? 1 : times_[j] - times_[k];
    }
  }
}

// Lagrange's basis polynomial j is the product of the factors before j and of those after it.
TimePolynomial::Derivatives TimePolynomial::at(double time) const {
  std::array<Taylor, window_size> before;
  for (int j = 1; j < size_; ++j) {
    before[j] = before[j - 1] * Taylor{time - times_[j - 1], 1, 0};
  }
  Derivatives weights{};
  Taylor after;
  for (int j = size_ - 1; j >= 0; --j) {
    const Taylor basis = before[j] * after;
    const double scale = 1 / scales_[j];
    weights[0][j] = scale * basis.value;
    weights[1][j] = scale * basis.slope;
    weights[2][j] = scale * basis.curvature;
    after = after * Taylor{time - times_[j], 1, 0};
  }
  return weights;
}

WindowWeights TimePolynomial::integral(double from, double to) const {
  static const std::vector<GaussRing> rule = gauss_rings(window_size / 2);
  const double half = (to - from) / 2;
  // Late in a run, nodes counted from zero would lose digits.
  TimePolynomial shifted = *this;
  for (double& time : shifted.times_) {
    time -= from;
  }
  WindowWeights sum{};
  for (const GaussRing& node : rule) {
    const WindowWeights value = shifted.at(half * (1 + std::cos(node.theta)))[0];
    for (int j = 0; j < size_; ++j) {
      sum[j] += half * node.weight * value[j];
    }
  }
  return sum;
}

}  // namespace nullcone::runtime
