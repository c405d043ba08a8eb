#pragma once

#include <vector>

namespace nullcone::testbeds {

/// The derivative of this order, at x, of each Chebyshev polynomial up to `degree`.
std::vector<double> chebyshev(int degree, double x, int order = 0);

}  // namespace nullcone::testbeds
