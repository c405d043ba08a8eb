#include <algorithm>
#include <map>

#include "nullcone/runtime/worldtube/real_fields.hpp"
#include "nullcone/runtime/worldtube/time_stencil.hpp"
#include "nullcone/testbeds/robinson_trautman/solver.hpp"
#include "nullcone/testbeds/samples/bianchi.hpp"
#include "nullcone/testbeds/samples/spacetime.hpp"

// In its own coordinates, with unit mass, the Robinson-Trautman metric is
//
//     (2/(r F) - Kg) du^2 - 2 du (F dr + r dF) + r^2 dOmega^2,
//
// where dF is along the sphere. The Cauchy coordinates share its angles and have u = t - (r - R),
// but r is their radius plus a swing that depends on the angles. So the worldtube's light cones are
// not the solution's own, and have shear.

namespace nullcone::testbeds {
namespace {

using runtime::Complex;
using runtime::GaussSphere;
using runtime::Modes;
using runtime::Spin;
using runtime::values_on;

constexpr int solver_l_max = 14;
/// The solver's high modes settle in this time, faster than a worldtube file could follow.
constexpr double settling_time = 0.25;
constexpr double table_step = 0.0125;
constexpr double swing_size = 0.1;
constexpr double swing_period = 3;

RobinsonTrautman settled_solution(double amplitude, double until) {
  const std::vector<Distortion> distortions = {
      {2, 2, amplitude}, {2, 0, amplitude / 3}, {3, 1, Complex(0.08, 0.04) * amplitude}};
  const RobinsonTrautman early(distorted_sphere(distortions, solver_l_max), settling_time);
  return {early.shape(settling_time), until};
}

/// How far the swing moves each part of the worldtube: a shift and a squeeze.
Modes swing_pattern() {
  Modes pattern(Spin{0}, 2);
  pattern(1, 0) = 0.6;
  pattern(1, 1) = {-1.0, 0.6};
  pattern(2, 1) = {0.4, 0.5};
  pattern(2, 2) = {0.6, -0.4};
  runtime::drop_imaginary_part(pattern);
  return pattern;
}

/// What the metric needs of F at one point: F, the two parts of eth(F), and Kg.
using Shape = std::array<Dual, 4>;

class ShakenRobinsonTrautman final : public Spacetime {
 public:
  // Inertial time runs at the rate F, which stays above a half.
  explicit ShakenRobinsonTrautman(const SpacetimeParameters& parameters)
      : sphere_(parameters.sphere),
        mass_(parameters.mass),
        radius_(parameters.radius / mass_),
        solution_(settled_solution(parameters.amplitude, 2 * parameters.duration / mass_ + 1)),
        pattern_(values_on(sphere_, swing_pattern())),
        eth_pattern_(values_on(sphere_, eth(swing_pattern()))) {
    for (int row = 0; row * table_step <= solution_.until(); ++row) {
      table_times_.push_back(row * table_step);
    }
  }

  std::vector<Metric> metric(double time) override {
    const double t = time / mass_;
    std::erase_if(table_, [&](const auto& entry) {
      return std::abs(table_times_[entry.first] - t) >
             2 * swing_size + table_step * runtime::TimeStencil::size;
    });
    const Swing swing(swing_size, swing_period, t);
    std::vector<Metric> metrics;
    for (std::size_t ray = 0; ray < pattern_.size(); ++ray) {
      metrics.push_back(metric_on(ray, t, swing));
      for (Covector& row : metrics.back()) {
        for (Dual& entry : row) {
          entry = {entry.value, entry.dt / mass_, entry.dr / mass_};
        }
      }
    }
    return metrics;
  }

  std::map<std::string, Modes> waveform(double time) override {
    if (!integral_ || time / mass_ < integral_->time()) {
      start_integral();
    }
    std::map<std::string, Modes> quantities = integral_->advance_to(time / mass_);
    const std::map<std::string, int> mass_dimension = {{"Strain", 1}, {"News", 0}, {"Psi4", -1},
                                                       {"Psi3", 0},   {"Psi2", 1}, {"Psi1", 2},
                                                       {"Psi0", 3}};
    for (auto& [name, modes] : quantities) {
      for (Complex& mode : modes.values) {
        mode *= std::pow(mass_, mass_dimension.at(name));
      }
    }
    return quantities;
  }

 private:
  Metric metric_on(std::size_t ray, double t, const Swing& swing) {
    const Dual radius(radius_, 0, 1);
    const Dual r = radius + swing.offset * pattern_[ray].real();
    const auto [F, F_a, F_b, Kg] = shape(Dual(t, 1) - (r - radius_), ray);
    const Covector n = spatial(sphere_.rays()[ray].direction);
    const auto [a, b] = legs(sphere_.rays()[ray]);
    const Complex slope = eth_pattern_[ray];
    Covector dr{swing.velocity * pattern_[ray].real()};
    Covector du{1 - dr[0]};
    Covector dF;
    for (int i = 1; i < 4; ++i) {
      dr[i] = n[i] + swing.offset * (slope.real() * a[i] + slope.imag() * b[i]) / radius;
      du[i] = -1 * dr[i];
      dF[i] = (F_a * a[i] + F_b * b[i]) / radius;
    }
    Metric g;
    add_product(g, 2 / (r * F) - Kg, du, du);
    add_product(g, -2 * F, du, dr);
    add_product(g, -2 * r, du, dF);
    add_product(g, r * r / (radius * radius), a, a);
    add_product(g, r * r / (radius * radius), b, b);
    return g;
  }

  /// Each ray meets the worldtube at its own u, so the shape is interpolated ray by ray.
  Shape shape(Dual u, std::size_t ray) {
    const runtime::TimeStencil stencil = runtime::interpolating_stencil(table_times_, u.value);
    Shape sum;
    for (std::size_t k = 0; k < stencil.rows.size(); ++k) {
      const Shape& node = table_row(stencil.rows[k])[ray];
      for (std::size_t i = 0; i < sum.size(); ++i) {
        sum[i] = sum[i] + stencil.weights[k] * u.through(node[i].value, node[i].dt);
      }
    }
    return sum;
  }

  /// The shape on every ray, with its derivative by u in place of that by t.
  const std::vector<Shape>& table_row(std::size_t row) {
    std::vector<Shape>& shapes = table_[row];
    if (!shapes.empty()) {
      return shapes;
    }
    std::array<std::vector<Complex>, 2> F;
    std::array<std::vector<Complex>, 2> eth_F;
    std::array<std::vector<Complex>, 2> laplacian;
    for (int order = 0; order < 2; ++order) {
      const Modes modes = solution_.shape(table_times_[row], order);
      F[order] = values_on(sphere_, modes);
      eth_F[order] = values_on(sphere_, eth(modes));
      laplacian[order] = values_on(sphere_, ethb(eth(modes)));
    }
    for (std::size_t i = 0; i < pattern_.size(); ++i) {
      const Dual f(F[0][i].real(), F[1][i].real());
      const Dual f_a(eth_F[0][i].real(), eth_F[1][i].real());
      const Dual f_b(eth_F[0][i].imag(), eth_F[1][i].imag());
      const Dual bend(laplacian[0][i].real(), laplacian[1][i].real());
      shapes.push_back({f, f_a, f_b, f * (f + bend) - f_a * f_a - f_b * f_b});
    }
    return shapes;
  }

  /// The first cone is one of the solution's own, on which only Psi2 = -1/F^3 is not zero.
  void start_integral() {
    const GaussSphere sphere(solver_l_max + 4);
    std::vector<Complex> psi2 = values_on(sphere, solution_.shape(0));
    for (Complex& value : psi2) {
      value = -std::pow(value.real(), -3);
    }
    const auto observers = std::make_shared<RobinsonTrautman::Observers>(solution_, sphere.rays());
    const auto radiation = [observers](double time, std::size_t ray) {
      return Radiation{2.0 * std::conj(observers->news(time, ray)),
                       -2.0 * std::conj(observers->news_rate(time, ray))};
    };
    integral_.emplace(sphere, sphere.analyze(Spin{0}, psi2), radiation, table_step);
  }

  GaussSphere sphere_;
  double mass_;
  double radius_;  ///< in units of the mass, as is all that follows
  RobinsonTrautman solution_;
  std::vector<Complex> pattern_;
  std::vector<Complex> eth_pattern_;
  std::vector<double> table_times_;
  std::map<std::size_t, std::vector<Shape>> table_;
  std::optional<BianchiIntegral> integral_;
};

}  // namespace

std::unique_ptr<Spacetime> shaken_robinson_trautman(const SpacetimeParameters& parameters) {
  return std::make_unique<ShakenRobinsonTrautman>(parameters);
}

}  // namespace nullcone::testbeds
