#pragma once

#include <array>
#include <complex>

namespace nullcone::runtime {

using Complex = std::complex<double>;

/// A spin weight. Write `Spin{2}`.
enum class Spin : int {};

constexpr int weight(Spin spin) {
  return static_cast<int>(spin);
}

/// A point of the unit sphere, with the dyad to which spin-weighted values there refer.
/// A value of spin s is multiplied by exp(i s a) when the dyad is by exp(i a).
struct Ray {
  std::array<double, 3> direction{};  ///< the unit vector n
  std::array<Complex, 3> dyad{};      ///< eth(n): a phase times e_theta + i e_phi
  double area = 0;                    ///< the share in an integral; a sphere's shares sum to 4 pi
};

}  // namespace nullcone::runtime
