#pragma once

#include <array>

#include "nullcone/runtime/worldtube/cauchy_data.hpp"

namespace nullcone::runtime {

using Vector3 = std::array<double, 3>;
using Matrix3 = std::array<Vector3, 3>;

inline double dot(const Vector3& a, const Vector3& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Vector3 cross(const Vector3& a, const Vector3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline Vector3 product(const Matrix3& a, const Vector3& v) {
  return {dot(a[0], v), dot(a[1], v), dot(a[2], v)};
}

inline double determinant(const Matrix3& a) {
  return dot(a[0], cross(a[1], a[2]));
}

inline Matrix3 symmetric_inverse(const Matrix3& a) {
  const double scale = 1 / determinant(a);
  Matrix3 inverse{cross(a[1], a[2]), cross(a[2], a[0]), cross(a[0], a[1])};
  for (Vector3& row : inverse) {
    for (double& entry : row) {
      entry *= scale;
    }
  }
  return inverse;
}

inline Matrix3 spatial_metric(const CauchyFields<double>& f) {
  return {{{f[0], f[1], f[2]}, {f[1], f[3], f[4]}, {f[2], f[4], f[5]}}};
}

inline Vector3 shift_vector(const CauchyFields<double>& f) {
  return {f.shift(0), f.shift(1), f.shift(2)};
}

}  // namespace nullcone::runtime
