#pragma once

#include <span>
#include <vector>

#include "nullcone/runtime/sphere/ray.hpp"

namespace nullcone::runtime {

/// The coefficients of a field in orthonormal spin-weighted harmonics, in SpECTRE's conventions.
/// They run from l = 0 with m ascending; those with l < |s| are zero.
struct Modes {
  Spin spin{};
  int l_max = -1;
  std::vector<Complex> values;

  Modes() = default;
  Modes(Spin s, int l) : spin(s), l_max(l), values(static_cast<std::size_t>((l + 1) * (l + 1))) {}

  Complex& operator()(int l, int m) { return values[l * l + l + m]; }
  const Complex& operator()(int l, int m) const { return values[l * l + l + m]; }

  template <typename Archive>
  void archive(Archive& state) {
    state(spin, l_max, values);
  }
};

Modes eth(const Modes& f);
Modes ethb(const Modes& f);
/// eth^eths ethb^ethbs of `f`.
Modes angular_derivative(Modes f, int eths, int ethbs);
/// The modes of the complex conjugate, which has the opposite spin.
Modes conj(const Modes& f);
/// `f` cut, or padded with zeros, to `l_max`.
Modes resized(const Modes& f, int l_max);
/// The root of the integral of |f|^2 over the sphere.
double l2_norm(const Modes& f);

/// The field's values on any rays, each in that ray's own dyad.
void evaluate(const Modes& f, std::span<const Ray> rays, std::span<Complex> values);

/// A field, and where its values go.
struct Evaluation {
  const Modes* field;
  std::span<Complex> values;
};

/// Several fields on the same rays. Those of one spin share their harmonics.
void evaluate(std::span<const Evaluation> fields, std::span<const Ray> rays);

}  // namespace nullcone::runtime
