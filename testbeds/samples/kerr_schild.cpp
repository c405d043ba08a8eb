#include "nullcone/testbeds/samples/spacetime.hpp"

namespace nullcone::testbeds {
namespace {

using runtime::Complex;
using runtime::Modes;
using runtime::Spin;
using std::numbers::pi;

/// In units of the mass.
constexpr double bounce_period = 20;

class KerrSchild final : public Spacetime {
 public:
  explicit KerrSchild(const SpacetimeParameters& parameters)
      : parameters_(parameters), a_(parameters.spin * parameters.mass) {}

  std::vector<Metric> metric(double time) override {
    const double mass = parameters_.mass;
    const Swing swing(parameters_.amplitude * mass, bounce_period * mass, time);
    std::vector<Metric> metrics;
    for (const runtime::Ray& ray : parameters_.sphere.rays()) {
      metrics.push_back(metric_on(ray, swing));
    }
    return metrics;
  }

  /// The multipoles of a mass at the imaginary position z = i a.
  std::map<std::string, Modes> waveform(double) override {
    const double mass = parameters_.mass;
    Modes psi2(Spin{0}, 0);
    Modes psi1(Spin{1}, 1);
    Modes psi0(Spin{2}, 2);
    psi2(0, 0) = -mass * std::sqrt(4 * pi);
    psi1(1, 0) = Complex(0, 1.5 * mass * a_ * std::sqrt(8 * pi / 3));
    psi0(2, 0) = 1.5 * mass * a_ * a_ * std::sqrt(32 * pi / 15);
    return {{"Psi2", psi2}, {"Psi1", psi1}, {"Psi0", psi0}};
  }

 private:
  Metric metric_on(const runtime::Ray& ray, const Swing& swing) const {
    const Dual radius(parameters_.radius, 0, 1);
    const Dual x = radius * ray.direction[0] + swing.offset;
    const Dual y = radius * ray.direction[1];
    const Dual z = radius * ray.direction[2];
    const Dual half = 0.5 * (x * x + y * y + z * z - a_ * a_);
    const Dual r_squared = half + sqrt(half * half + a_ * a_ * z * z);
    const Dual r = sqrt(r_squared);
    const Dual l_x = (r * x + a_ * y) / (r_squared + a_ * a_);
    const Dual l_y = (r * y - a_ * x) / (r_squared + a_ * a_);
    const Covector ingoing{1 + swing.velocity * l_x, l_x, l_y, z / r};
    const Dual H = parameters_.mass * r * r_squared / (r_squared * r_squared + a_ * a_ * z * z);

    Metric g = flat_metric();
    g[0][0] = swing.velocity * swing.velocity - 1;
    g[0][1] = swing.velocity;
    add_product(g, 2 * H, ingoing, ingoing);
    return g;
  }

  SpacetimeParameters parameters_;
  double a_;
};

}  // namespace

std::unique_ptr<Spacetime> kerr_schild(const SpacetimeParameters& parameters) {
  return std::make_unique<KerrSchild>(parameters);
}

}  // namespace nullcone::testbeds
