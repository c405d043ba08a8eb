#include "nullcone/testbeds/results/fit.hpp"

#include <cmath>

namespace nullcone::results {

double log_log_slope(std::span<const double> x, std::span<const double> y) {
  double mean = 0;
  for (const double value : x) {
    mean += std::log(value) / static_cast<double>(x.size());
  }
  double covariance = 0;
  double variance = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double offset = std::log(x[i]) - mean;
    covariance += offset * std::log(y[i]);
    variance += offset * offset;
  }
  return covariance / variance;
}

double fitted_order(const Ladder& ladder) {
  std::vector<double> x = ladder.h;
  if (ladder.decay == Decay::exponential) {
    std::ranges::transform(x, x.begin(), [](double h) { return std::exp(-1 / h); });
  }
  return log_log_slope(x, ladder.error);
}

}  // namespace nullcone::results
