#include "nullcone/runtime/sphere/harmonics.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace nullcone::runtime {
namespace {

using std::numbers::pi;

/// The first guesses at the roots have two digits right, and each iteration doubles them.
constexpr int newton_iterations = 6;

std::array<Complex, 3> polar_dyad(double cos_theta, double sin_theta, Complex azimuth) {
  return {Complex(-cos_theta * azimuth.real(), azimuth.imag()),
          Complex(-cos_theta * azimuth.imag(), -azimuth.real()), Complex(sin_theta, 0)};
}

/// The matrix element of cos(theta) between l - 1 and l.
double coupling(double s, double m, double l) {
  return std::sqrt((l * l - m * m) * (l * l - s * s) / (l * l * (4 * l * l - 1)));
}

/// P_n(cos(theta)) and its derivative by theta.
std::pair<double, double> legendre(int n, double theta) {
  const double x = std::cos(theta);
  double below = 0;
  double p = 1;
  for (int l = 0; l < n; ++l) {
    below = std::exchange(p, ((2 * l + 1) * x * p - l * below) / (l + 1));
  }
  return {p, n * (x * p - below) / std::sin(theta)};
}

}  // namespace

double eth_factor(Spin spin, int l) {
  const int s = weight(spin);
  return l < std::abs(s) ? 0 : std::sqrt((l - s) * (l + s + 1.0));
}

double ethb_factor(Spin spin, int l) {
  return -eth_factor(Spin{-weight(spin)}, l);
}

Ray polar_ray(double theta, double phi, double area) {
  const Complex azimuth = std::polar(1.0, phi);
  const double sin_theta = std::sin(theta);
  const double cos_theta = std::cos(theta);
  return {{sin_theta * azimuth.real(), sin_theta * azimuth.imag(), cos_theta},
          polar_dyad(cos_theta, sin_theta, azimuth),
          area};
}

RayAngles::RayAngles(const Ray& ray) : cos_theta(ray.direction[2]) {
  const Complex across(ray.direction[0], ray.direction[1]);
  const double sin_theta = std::sqrt(std::norm(across));
  azimuth = sin_theta > 1e-150 ? across / sin_theta : 1.0;
  // The smaller of the two comes from sin(theta), which keeps its digits near a pole.
  const double larger = std::sqrt((1 + std::abs(cos_theta)) / 2);
  const double smaller = sin_theta / (2 * larger);
  cos_half_theta = cos_theta >= 0 ? larger : smaller;
  sin_half_theta = cos_theta >= 0 ? smaller : larger;
  const auto standard = polar_dyad(cos_theta, sin_theta, azimuth);
  for (std::size_t i = 0; i < standard.size(); ++i) {
    dyad_phase += ray.dyad[i] * std::conj(standard[i]) / 2.0;
  }
}

PolarRecurrence::PolarRecurrence(Spin spin, int m, int l_max)
    : first_l(std::max(std::abs(m), std::abs(weight(spin)))),
      cos_power(std::abs(m - weight(spin))),
      sin_power(std::abs(m + weight(spin))) {
  const int s = weight(spin);
  double binomial = 1;
  for (int k = 1; k <= sin_power; ++k) {
    binomial *= static_cast<double>(cos_power + k) / k;
  }
  const int sign = (m + s >= 0 ? m : s) % 2 == 0 ? 1 : -1;
  scale = sign * std::sqrt((2 * first_l + 1) / (4 * pi) * binomial);
  steps.reserve(std::max(l_max - first_l, 0));
  double below = 0;
  for (int l = first_l; l < l_max; ++l) {
    const double above = coupling(s, m, l + 1);
    const double diagonal = l == 0 ? 0 : -m * s / (l * (l + 1.0));
    steps.push_back({1 / above, -diagonal / above, below / above});
    below = above;
  }
}

std::vector<double> PolarRecurrence::values(const RayAngles& at) const {
  std::vector<double> y{scale * std::pow(at.cos_half_theta, cos_power) *
                        std::pow(at.sin_half_theta, sin_power)};
  y.reserve(steps.size() + 1);
  double below = 0;
  for (const Step& step : steps) {
    const double last = y.back();
    y.push_back((step.slope * at.cos_theta + step.offset) * last - step.previous * below);
    below = last;
  }
  return y;
}

Complex harmonic(Spin spin, int l, int m, const Ray& ray) {
  const PolarRecurrence recurrence(spin, m, l);
  if (l < recurrence.first_l) {
    return 0;
  }
  const RayAngles at(ray);
  const double phase = m * std::arg(at.azimuth) + weight(spin) * std::arg(at.dyad_phase);
  return recurrence.values(at).back() * std::polar(1.0, phase);
}

std::vector<GaussRing> gauss_rings(int count) {
  std::vector<GaussRing> rings(count);
  for (int j = 0; 2 * j < count; ++j) {
    double theta = pi * (j + 0.75) / (count + 0.5);
    for (int i = 0; i < newton_iterations; ++i) {
      const auto [p, slope] = legendre(count, theta);
      theta -= p / slope;
    }
    const double slope = legendre(count, theta).second;
    rings[j] = {theta, 2 / (slope * slope)};
    rings[count - 1 - j] = {pi - theta, rings[j].weight};
  }
  return rings;
}

std::vector<double> lobatto_angles(int count) {
  const int n = count - 1;
  std::vector<double> angles(count, pi);
  angles.front() = 0;
  for (int j = 1; j < n; ++j) {
    double theta = pi * (j + 0.25) / (n + 0.5);
    for (int i = 0; i < newton_iterations; ++i) {
      const auto [p, slope] = legendre(n, theta);
      theta += slope / (slope / std::tan(theta) + n * (n + 1) * p);
    }
    angles[j] = theta;
  }
  return angles;
}

std::vector<Ray> ring_rays(const std::vector<GaussRing>& rings, int per_ring) {
  std::vector<Ray> rays;
  rays.reserve(rings.size() * per_ring);
  const double spacing = 2 * pi / per_ring;
  for (const GaussRing& ring : rings) {
    for (int k = 0; k < per_ring; ++k) {
      rays.push_back(polar_ray(ring.theta, k * spacing, ring.weight * spacing));
    }
  }
  return rays;
}

}  // namespace nullcone::runtime
