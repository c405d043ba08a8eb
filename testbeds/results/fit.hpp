#pragma once

#include <span>

namespace nullcone::results {

/// The slope of the least-squares line through (log x, log y).
double log_log_slope(std::span<const double> x, std::span<const double> y);

}  // namespace nullcone::results
