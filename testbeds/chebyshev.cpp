#include "nullcone/testbeds/chebyshev.hpp"

namespace nullcone::testbeds {

std::vector<double> chebyshev(int degree, double x, int order) {
  const std::vector<double> lower =
      order > 0 ? chebyshev(degree, x, order - 1) : std::vector<double>();
  std::vector<double> values(degree + 1);
  values[0] = order == 0 ? 1 : 0;
  for (int n = 0; n < degree; ++n) {
    const double times_x = x * values[n] + (order > 0 ? order * lower[n] : 0);
    values[n + 1] = n == 0 ? times_x : 2 * times_x - values[n - 1];
  }
  return values;
}

}  // namespace nullcone::testbeds
