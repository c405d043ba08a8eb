#pragma once

#include <array>
#include <memory>
#include <numbers>

#include "nullcone/runtime/hdf5/waveform_file.hpp"
#include "nullcone/runtime/sphere/gauss_sphere.hpp"
#include "nullcone/testbeds/samples/dual.hpp"

namespace nullcone::testbeds {

/// Components along t, x, y and z.
using Covector = std::array<Dual, 4>;
using Metric = std::array<Covector, 4>;

/// An exact solution in Cauchy coordinates. Its waveform is in the inertial frame that agrees with
/// those coordinates on the light cone that leaves the worldtube at t = 0.
class Spacetime {
 public:
  virtual ~Spacetime() = default;

  /// On the worldtube, at each ray of the sphere that the spacetime was made for.
  virtual std::vector<Metric> metric(double time) = 0;
  /// Quantities that are left out are zero.
  virtual std::map<std::string, runtime::Modes> waveform(double time) = 0;
};

struct SpacetimeParameters {
  runtime::GaussSphere sphere;
  double radius;
  double mass;
  double spin;
  double amplitude;
  double duration;
};

/// A linear pulse with l = 2 and m = +-2 on flat space. `amplitude` scales its strain.
std::unique_ptr<Spacetime> teukolsky_wave(const SpacetimeParameters& parameters);
/// A Kerr-Schild black hole that spins about z, in coordinates that swing along x by `amplitude` M.
std::unique_ptr<Spacetime> kerr_schild(const SpacetimeParameters& parameters);
/// A distorted black hole, seen from a worldtube that is moved and squeezed.
std::unique_ptr<Spacetime> shaken_robinson_trautman(const SpacetimeParameters& parameters);

inline Metric flat_metric() {
  Metric g;
  for (int mu = 0; mu < 4; ++mu) {
    g[mu][mu] = mu == 0 ? -1 : 1;
  }
  return g;
}

/// Adds `factor` times the symmetric product of a and b.
inline void add_product(Metric& g, Dual factor, const Covector& a, const Covector& b) {
  for (int mu = 0; mu < 4; ++mu) {
    for (int nu = mu; nu < 4; ++nu) {
      g[mu][nu] = g[mu][nu] + 0.5 * factor * (a[mu] * b[nu] + b[mu] * a[nu]);
      g[nu][mu] = g[mu][nu];
    }
  }
}

inline Covector spatial(const std::array<double, 3>& v) {
  return {0, v[0], v[1], v[2]};
}

/// The real and the imaginary part of a ray's dyad: two unit vectors along the sphere.
inline std::array<Covector, 2> legs(const runtime::Ray& ray) {
  const auto& q = ray.dyad;
  return {spatial({q[0].real(), q[1].real(), q[2].real()}),
          spatial({q[0].imag(), q[1].imag(), q[2].imag()})};
}

/// A motion that starts from rest: `size` times sin^4(pi t / period).
struct Swing {
  Swing(double size, double period, double time) {
    const double rate = std::numbers::pi / period;
    // Reduced first, so that late rows are as exact as early ones.
    const double phase = rate * std::fmod(time, period);
    const double s = std::sin(phase);
    const double c = std::cos(phase);
    offset = {size * s * s * s * s, 4 * size * rate * s * s * s * c};
    velocity = {offset.dt, 4 * size * rate * rate * s * s * (3 * c * c - s * s)};
  }

  Dual offset;
  Dual velocity;
};

}  // namespace nullcone::testbeds
