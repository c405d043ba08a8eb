#pragma once

#include <algorithm>
#include <array>

#include "nullcone/runtime/sphere/gauss_sphere.hpp"
#include "nullcone/runtime/worldtube/bondi_data.hpp"

namespace nullcone::runtime {

/// The ten Cartesian components of a metric split into space and time.
template <typename Value>
struct CauchyFields : std::array<Value, 10> {
  static constexpr std::size_t first_shift = 6;
  static constexpr std::size_t lapse_index = 9;

  /// The order is xx, xy, xz, yy, yz, zz.
  static constexpr std::size_t metric_index(int i, int j) {
    return i <= j ? i * (5 - i) / 2 + j : metric_index(j, i);
  }

  Value& metric(int i, int j) { return (*this)[metric_index(i, j)]; }
  const Value& metric(int i, int j) const { return (*this)[metric_index(i, j)]; }
  /// With its index up.
  Value& shift(int i) { return (*this)[first_shift + i]; }
  const Value& shift(int i) const { return (*this)[first_shift + i]; }
  Value& lapse() { return (*this)[lapse_index]; }
  const Value& lapse() const { return (*this)[lapse_index]; }
};

/// The metric at one time on a sphere about the origin. Each component is a real scalar.
struct CauchyData {
  double time = 0;
  double radius = 0;  ///< in the Cauchy coordinates
  CauchyFields<Modes> value;
  CauchyFields<Modes> dr;  ///< along x^i / r
  CauchyFields<Modes> dt;  ///< at fixed x^i
};

/// The Bondi-Sachs data of a vacuum metric, worked out on the rays of `sphere`. Modes near the
/// sphere's l_max are aliased. The result does not depend on dr or dt of the lapse, nor on dt of
/// the shift. Throws InputError if the worldtube is not timelike or its light cones do not expand.
BondiData to_bondi(const CauchyData& data, const GaussSphere& sphere);

/// A sphere large enough that what is aliased onto the kept modes is far smaller than what the
/// data themselves leave out.
constexpr int conversion_l_max(int data_l_max, int kept_l_max) {
  return std::max(data_l_max, kept_l_max) + 4;
}

}  // namespace nullcone::runtime
