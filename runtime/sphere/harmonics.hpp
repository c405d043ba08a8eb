#pragma once

#include <vector>

#include "nullcone/runtime/sphere/ray.hpp"

namespace nullcone::runtime {

/// eth takes the harmonic (s, l, m) to this multiple of (s + 1, l, m).
double eth_factor(Spin spin, int l);
/// ethb takes the harmonic (s, l, m) to this multiple of (s - 1, l, m).
double ethb_factor(Spin spin, int l);

/// The ray at polar angle theta and azimuth phi, with the dyad -(e_theta + i e_phi).
Ray polar_ray(double theta, double phi, double area = 0);

/// A ray's place and dyad, in the form that the harmonics need. At a pole any azimuth serves, as
/// the dyad's phase makes up for the choice.
struct RayAngles {
  explicit RayAngles(const Ray& ray);

  double cos_theta;
  double cos_half_theta;
  double sin_half_theta;
  Complex azimuth;     ///< exp(i phi)
  Complex dyad_phase;  ///< the ray's dyad over -(e_theta + i e_phi)
};

/// The harmonics of one s and m are exp(i m phi) y_l(theta), with y_l real. This is the recurrence
/// that gives y_l upwards in l, the direction in which it is stable.
struct PolarRecurrence {
  PolarRecurrence(Spin spin, int m, int l_max);

  /// y_(l+1) = (slope cos(theta) + offset) y_l - previous y_(l-1)
  struct Step {
    double slope;
    double offset;
    double previous;
  };

  /// The first is y = scale cos(theta/2)^cos_power sin(theta/2)^sin_power.
  int first_l;
  int cos_power;
  int sin_power;
  double scale;
  std::vector<Step> steps;  ///< from first_l to l_max - 1

  /// y_l from first_l to l_max.
  std::vector<double> values(const RayAngles& at) const;
};

/// One orthonormal harmonic, in the ray's own dyad. It is zero if l is below |s| or |m|.
Complex harmonic(Spin spin, int l, int m, const Ray& ray);

/// A ring of the Gauss-Legendre rule. The weights sum to 2.
struct GaussRing {
  double theta;
  double weight;
};

/// The rule of `count` rings, from north to south.
std::vector<GaussRing> gauss_rings(int count);

/// The angles whose cosines are the `count` Gauss-Lobatto-Legendre points, from 0 to pi.
std::vector<double> lobatto_angles(int count);

/// The rays of `rings`, each of `per_ring` rays from phi = 0, with phi varying fastest.
std::vector<Ray> ring_rays(const std::vector<GaussRing>& rings, int per_ring);

}  // namespace nullcone::runtime
