#pragma once

#include <cmath>
#include <functional>

namespace nullcone::testbeds {

/// The longest stable step, to 1 %, if it is within a factor of 4 of `guess`. Otherwise it is the
/// nearer end of that range.
inline double threshold(double guess, const std::function<bool(double step)>& unstable) {
  constexpr double reach = 4;
  constexpr double precision = 1.012;
  double low = guess / reach;
  double high = guess * reach;
  while (high > precision * low) {
    const double middle = std::sqrt(low * high);
    (unstable(middle) ? high : low) = middle;
  }
  return low;
}

}  // namespace nullcone::testbeds
