#pragma once

// A generator of null infinity keeps its inertial angles, which are those of a ray of a
// GaussSphere, and drifts across the angles of the worldtube.

#include <array>
#include <vector>

#include "nullcone/runtime/infinity/stages.hpp"
#include "nullcone/runtime/infinity/window.hpp"

namespace nullcone::runtime {

/// A point of the unit sphere or a tangent to it, for each generator.
using Vectors = std::vector<std::array<double, 3>>;

/// The map from inertial angles to the worldtube's, on one cone.
struct AngleMap {
  AngleMap(const Vectors& directions, const GaussSphere& sphere);

  /// Each dyad is turned so that eth(direction) = stretch (dyad + squeeze conj(dyad)), with a
  /// positive stretch. A spin-weighted value then has one phase in both sets of angles.
  std::vector<Ray> rays;
  std::vector<double> stretch;
  Values squeeze;
  Values jacobian;
};

/// A null cone, and where the generators cross it.
struct CrossedCone : Expansion {
  Vectors directions = {};
  Vectors velocities = {};
  double speed = 0;  ///< the largest component of a velocity

  template <typename Archive>
  void archive(Archive& state) {
    Expansion::archive(state);
    state(directions, velocities, speed);
  }
};

/// Finds the generators on the window's due cone, and a first estimate of them on the later ones.
/// Throws EvolutionError if they cannot be found.
void cross_due_cone(Window<CrossedCone>& window, const kernels::InfinityKernels& kernels,
                    const GaussSphere& sphere);

}  // namespace nullcone::runtime
