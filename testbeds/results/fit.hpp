#pragma once

#include <span>

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::results {

/// The slope of the least-squares line through (log x, log y).
double log_log_slope(std::span<const double> x, std::span<const double> y);

/// The order, or the exponential rate, that best fits all of a ladder's errors.
double fitted_order(const Ladder& ladder);

}  // namespace nullcone::results
