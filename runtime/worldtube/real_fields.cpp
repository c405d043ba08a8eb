#include "nullcone/runtime/worldtube/real_fields.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace nullcone::runtime {

std::vector<Complex> values_on(const GaussSphere& sphere, const Modes& f) {
  std::vector<Complex> values(sphere.rays().size());
  sphere.synthesize(f, values);
  return values;
}

void add_to(Modes& sum, double factor, const Modes& f) {
  for (std::size_t i = 0; i < std::min(sum.values.size(), f.values.size()); ++i) {
    sum.values[i] += factor * f.values[i];
  }
}

Modes real_modes(const GaussSphere& sphere, std::span<const double> values) {
  const double constant = values.front();
  std::vector<Complex> rest(values.size());
  std::ranges::transform(values, rest.begin(), [&](double value) { return value - constant; });
  Modes f = sphere.analyze(Spin{0}, rest);
  f(0, 0) += constant * std::sqrt(4 * std::numbers::pi);
  return f;
}

RealValues::RealValues(const GaussSphere& sphere, std::span<const Modes> fields) {
  for (std::size_t i = 0; i < fields.size(); i += 2) {
    Modes pair = fields[i];
    if (i + 1 < fields.size()) {
      for (std::size_t k = 0; k < pair.values.size(); ++k) {
        pair.values[k] += Complex(0, 1) * fields[i + 1].values.at(k);
      }
    }
    pairs_.push_back(values_on(sphere, pair));
  }
}

double drop_imaginary_part(Modes& f) {
  double largest = 0;
  for (int l = 0; l <= f.l_max; ++l) {
    for (int m = 0; m <= l; ++m) {
      const double sign = m % 2 == 0 ? 1 : -1;
      const Complex mode = (f(l, m) + sign * std::conj(f(l, -m))) / 2.0;
      largest = std::max(largest, std::norm(f(l, m) - mode));
      f(l, -m) = sign * std::conj(mode);
      f(l, m) = mode;
    }
  }
  return std::sqrt(largest);
}

}  // namespace nullcone::runtime
