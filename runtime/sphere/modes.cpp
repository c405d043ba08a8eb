#include "nullcone/runtime/sphere/modes.hpp"

#include <algorithm>

#include "nullcone/runtime/sphere/harmonics.hpp"

namespace nullcone::runtime {
namespace {

void ladder(Modes& f, int spin_change, double (*factor)(Spin, int)) {
  for (int l = 0; l <= f.l_max; ++l) {
    const double scale = factor(f.spin, l);
    for (int m = -l; m <= l; ++m) {
      f(l, m) *= scale;
    }
  }
  f.spin = Spin{weight(f.spin) + spin_change};
}

}  // namespace

Modes eth(const Modes& f) {
  return angular_derivative(f, 1, 0);
}

Modes ethb(const Modes& f) {
  return angular_derivative(f, 0, 1);
}

Modes angular_derivative(Modes f, int eths, int ethbs) {
  for (int k = 0; k < ethbs; ++k) {
    ladder(f, -1, ethb_factor);
  }
  for (int k = 0; k < eths; ++k) {
    ladder(f, 1, eth_factor);
  }
  return f;
}

Modes conj(const Modes& f) {
  Modes result(Spin{-weight(f.spin)}, f.l_max);
  for (int l = 0; l <= f.l_max; ++l) {
    for (int m = -l; m <= l; ++m) {
      const double sign = (weight(f.spin) + m) % 2 == 0 ? 1 : -1;
      result(l, m) = sign * std::conj(f(l, -m));
    }
  }
  return result;
}

Modes resized(const Modes& f, int l_max) {
  Modes result(f.spin, l_max);
  std::copy_n(f.values.begin(), std::min(f.values.size(), result.values.size()),
              result.values.begin());
  return result;
}

double l2_norm(const Modes& f) {
  double sum = 0;
  for (const Complex& value : f.values) {
    sum += std::norm(value);
  }
  return std::sqrt(sum);
}

}  // namespace nullcone::runtime
