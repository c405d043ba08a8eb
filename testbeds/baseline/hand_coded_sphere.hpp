#pragma once

#include <array>
#include <vector>

#include "nullcone/runtime/march/patches.hpp"

namespace nullcone::testbeds {

using runtime::Complex;

/// The angular part of the hand-coded scheme. A field on a sphere is one array, which holds each
/// patch as a square. Only the choice of rays is the runtime's.
class HandCodedSphere {
 public:
  struct Point {
    int index;
    Complex z;
    double P;
  };

  explicit HandCodedSphere(int angular_size);

  const runtime::Patches& patches() const { return patches_; }
  int size() const { return 2 * side_ * side_; }
  /// The points of the two discs, widened by 0, 1 or 2 rays.
  const std::vector<Point>& points(int width) const { return points_[width]; }
  /// Where the runtime's ray of this number is kept.
  int index_of_ray(std::size_t ray) const { return ray_indices_[ray]; }

  template <typename T>
  Complex eth(const std::vector<T>& f, int s, const Point& at) const {
    return at.P / 2 * flat_eth(f, at.index, 1) + static_cast<double>(s) * at.z * f[at.index];
  }

  template <typename T>
  Complex ethb(const std::vector<T>& f, int s, const Point& at) const {
    return at.P / 2 * flat_eth(f, at.index, -1) - static_cast<double>(s) * conj(at.z) * f[at.index];
  }

  template <typename T>
  Complex eth_eth(const std::vector<T>& f, int s, const Point& at) const {
    return at.P * at.P / 4 * flat_eth_eth(f, at.index, 1) +
           (s + 1.0) * at.z *
               (at.P * flat_eth(f, at.index, 1) + static_cast<double>(s) * at.z * f[at.index]);
  }

  template <typename T>
  Complex ethb_ethb(const std::vector<T>& f, int s, const Point& at) const {
    const Complex zb = conj(at.z);
    return at.P * at.P / 4 * flat_eth_eth(f, at.index, -1) +
           (1.0 - s) * zb *
               (at.P * flat_eth(f, at.index, -1) - static_cast<double>(s) * zb * f[at.index]);
  }

  template <typename T>
  Complex eth_ethb(const std::vector<T>& f, int s, const Point& at) const {
    const int k = at.index;
    const T laplacian =
        (f[k + 2] + f[k - 2] + f[k + 2 * side_] + f[k - 2 * side_] - 4.0 * f[k]) * (n_ * n_ / 4);
    return at.P * at.P / 4 * laplacian +
           s * at.P / 2 * (at.z * flat_eth(f, k, -1) - conj(at.z) * flat_eth(f, k, 1)) -
           s * (1 + s * (at.P - 1)) * f[k];
  }

  /// The value less a thousandth of its fourth differences along q and p.
  Complex damped(const std::vector<Complex>& f, const Point& at) const {
    const int k = at.index;
    const Complex far = f[k + 2] + f[k - 2] + f[k + 2 * side_] + f[k - 2 * side_];
    const Complex near = f[k + 1] + f[k - 1] + f[k + side_] + f[k - side_];
    return f[k] - 0.001 * (far - 4.0 * near + 12.0 * f[k]);
  }

  /// Interpolates a field of spin 2 from each disc to the other's halo.
  void fill_halo(std::vector<Complex>& f) const;

 private:
  static constexpr int interpolation_order = 4;

  struct HaloPoint {
    int index;
    int corner;  ///< of the square of rays that it is interpolated from
    std::array<double, interpolation_order> along_q;
    std::array<double, interpolation_order> along_p;
    Complex phase;
  };

  int index(int patch, int column, int row) const {
    return (patch * side_ + row + side_ / 2) * side_ + column + side_ / 2;
  }
  void add_halo_point(int patch, int column, int row);

  /// d/dq + sign i d/dp, and its square.
  template <typename T>
  Complex flat_eth(const std::vector<T>& f, int k, double sign) const {
    return (f[k + 1] - f[k - 1] + times_i(sign * (f[k + side_] - f[k - side_]))) * (n_ / 2);
  }

  template <typename T>
  Complex flat_eth_eth(const std::vector<T>& f, int k, double sign) const {
    const T mixed = f[k + side_ + 1] - f[k + side_ - 1] - f[k - side_ + 1] + f[k - side_ - 1];
    return (f[k + 2] + f[k - 2] - f[k + 2 * side_] - f[k - 2 * side_] + times_i(2 * sign * mixed)) *
           (n_ * n_ / 4);
  }

  static Complex times_i(Complex f) { return {-f.imag(), f.real()}; }

  runtime::Patches patches_;
  double n_;
  int side_;
  std::array<std::vector<Point>, 3> points_;
  std::vector<int> ray_indices_;
  std::vector<HaloPoint> halo_;
};

}  // namespace nullcone::testbeds
