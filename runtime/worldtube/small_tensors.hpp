#pragma once

#include <array>

#include "nullcone/runtime/worldtube/cauchy_data.hpp"

namespace nullcone::runtime {

// `Real` is a double, or a vector that holds one for each of several rays.

template <typename Real>
using Vector3 = std::array<Real, 3>;
template <typename Real>
using Matrix3 = std::array<Vector3<Real>, 3>;

template <typename Real, std::size_t size>
Real dot(const std::array<Real, size>& a, const std::array<Real, size>& b) {
  Real sum = a[0] * b[0];
  for (std::size_t i = 1; i < size; ++i) {
    sum += a[i] * b[i];
  }
  return sum;
}

template <typename Real, std::size_t size>
std::array<Real, size> product(const std::array<std::array<Real, size>, size>& a,
                               const std::array<Real, size>& v) {
  std::array<Real, size> result;
  for (std::size_t i = 0; i < size; ++i) {
    result[i] = dot(a[i], v);
  }
  return result;
}

template <typename Real>
Vector3<Real> cross(const Vector3<Real>& a, const Vector3<Real>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

template <typename Real>
Real determinant(const Matrix3<Real>& a) {
  return dot(a[0], cross(a[1], a[2]));
}

template <typename Real>
Matrix3<Real> symmetric_inverse(const Matrix3<Real>& a) {
  const Real scale = 1 / determinant(a);
  Matrix3<Real> inverse{cross(a[1], a[2]), cross(a[2], a[0]), cross(a[0], a[1])};
  for (Vector3<Real>& row : inverse) {
    for (Real& entry : row) {
      entry *= scale;
    }
  }
  return inverse;
}

template <typename Real>
Matrix3<Real> spatial_metric(const CauchyFields<Real>& f) {
  return {{{f[0], f[1], f[2]}, {f[1], f[3], f[4]}, {f[2], f[4], f[5]}}};
}

template <typename Real>
Vector3<Real> shift_vector(const CauchyFields<Real>& f) {
  return {f.shift(0), f.shift(1), f.shift(2)};
}

}  // namespace nullcone::runtime
