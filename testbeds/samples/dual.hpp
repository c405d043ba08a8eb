#pragma once

#include <cmath>

namespace nullcone::testbeds {

/// A number with its derivatives by the Cauchy time and radius.
struct Dual {
  Dual(double number = 0, double by_time = 0, double by_radius = 0)
      : value(number), dt(by_time), dr(by_radius) {}

  /// f of this number, from the value and the slope of f there.
  Dual through(double f, double slope) const { return {f, slope * dt, slope * dr}; }

  double value;
  double dt;
  double dr;
};

inline Dual operator+(Dual a, Dual b) {
  return {a.value + b.value, a.dt + b.dt, a.dr + b.dr};
}

inline Dual operator-(Dual a, Dual b) {
  return {a.value - b.value, a.dt - b.dt, a.dr - b.dr};
}

inline Dual operator*(Dual a, Dual b) {
  return {a.value * b.value, a.dt * b.value + a.value * b.dt, a.dr * b.value + a.value * b.dr};
}

inline Dual operator/(Dual a, Dual b) {
  const double inverse = 1 / b.value;
  return a * b.through(inverse, -inverse * inverse);
}

inline Dual sqrt(Dual a) {
  const double root = std::sqrt(a.value);
  return a.through(root, 0.5 / root);
}

}  // namespace nullcone::testbeds
