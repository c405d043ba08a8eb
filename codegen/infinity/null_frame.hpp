#pragma once

#include <map>
#include <string>

#include "nullcone/codegen/proofs/geometry.hpp"

namespace nullcone::codegen {

/// The null tetrad of the spheres in which a cone meets the level sets of a radius, and what is
/// measured in it. All of it is computed from the metric, to be held against the spec.
class NullFrame {
 public:
  /// The radius is `scale` times `r`, the radial coordinate. `geometry` must outlive the frame.
  NullFrame(const Geometry& geometry, const ex& r, const ex& scale = 1);

  /// The names that the spec gives to the measures below, in its limits.
  static const std::vector<std::string>& limit_names();
  /// With the power of the radius that leaves it finite at infinity.
  ex limit(const std::string& name) const;

  ex lapse() const;
  /// The Riemann tensor's component that is Psi_k in vacuum, times the radius to the 5 - k.
  ex curvature(int k) const;

 private:
  ex shear(const Vector& normal) const;
  ex riemann(const Vector& w, const Vector& z, const Vector& x, const Vector& y) const;

  const Geometry& geometry_;
  ex radius_;
  Vector l_;
  Vector n_;  ///< l.n = -1
  Vector m_;  ///< m.conj(m) = 2, and m is q / r on a round sphere
  Vector mb_;
};

}  // namespace nullcone::codegen
