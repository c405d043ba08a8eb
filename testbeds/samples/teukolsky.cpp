#include "nullcone/runtime/sphere/harmonics.hpp"
#include "nullcone/testbeds/samples/spacetime.hpp"

// S. A. Teukolsky, Phys. Rev. D 26, 745 (1982): the even-parity wave in transverse-traceless gauge,
// here with the quadrupole Re(F e e) for e = (1, i, 0).

namespace nullcone::testbeds {
namespace {

using runtime::Complex;
using runtime::Modes;
using runtime::Spin;

/// The pulse passes the worldtube late enough that the first light cone is empty.
constexpr double centre = 30;
constexpr double width = 4;
constexpr double frequency = 0.5;

/// F and its first six derivatives.
using Profile = std::array<Complex, 7>;

class TeukolskyWave final : public Spacetime {
 public:
  explicit TeukolskyWave(const SpacetimeParameters& parameters) : parameters_(parameters) {}

  std::vector<Metric> metric(double time) override {
    const Profile F = profile(time);
    std::vector<Metric> metrics;
    for (const runtime::Ray& ray : parameters_.sphere.rays()) {
      metrics.push_back(metric_on(ray, F));
    }
    return metrics;
  }

  /// To first order, each Weyl scalar is -eth/2 of the time integral of the one after it.
  std::map<std::string, Modes> waveform(double time) override {
    const Profile F = profile(time);
    const auto modes = [&](int derivative, int spin, double factor) {
      for (int lower = -2; lower < spin; ++lower) {
        factor *= -runtime::eth_factor(Spin{lower}, 2) / 2;
      }
      Modes f(Spin{spin}, 2);
      f(2, 2) = factor * std::sqrt(std::numbers::pi / 5) * F[derivative];
      f(2, -2) = std::conj(f(2, 2));
      return f;
    };
    return {{"Strain", modes(4, -2, 1)}, {"News", modes(5, -2, 1)}, {"Psi4", modes(6, -2, -1)},
            {"Psi3", modes(5, -1, -1)},  {"Psi2", modes(4, 0, -1)}, {"Psi1", modes(3, 1, -1)},
            {"Psi0", modes(2, 2, -1)}};
  }

 private:
  /// `time` is that at which the wave front crosses the worldtube.
  Profile profile(double time) const {
    const double x = time - centre;
    const double curvature = -2 / (width * width);
    const Complex slope(curvature * x, -frequency);
    Profile F;
    F[0] = parameters_.amplitude * std::exp(Complex(curvature * x * x / 2, -frequency * x));
    F[1] = slope * F[0];
    for (int k = 1; k + 1 < std::ssize(F); ++k) {
      F[k + 1] = slope * F[k] + k * curvature * F[k - 1];
    }
    return F;
  }

  Metric metric_on(const runtime::Ray& ray, const Profile& F) const {
    const Dual r(parameters_.radius, 0, 1);
    const Dual retarded(0, 1, -1);
    /// The sum over k of weights[k] F^(k) / r^(5 - k), for one component of the quadrupole.
    const auto radial = [&](const std::array<double, 5>& weights, Complex component) {
      Dual sum;
      for (std::size_t k = 0; k < weights.size(); ++k) {
        const Dual term =
            retarded.through((component * F[k]).real(), (component * F[k + 1]).real());
        sum = (sum + weights[k] * term) / r;
      }
      return sum;
    };
    constexpr std::array<double, 5> A = {9, 9, 3, 0, 0};
    constexpr std::array<double, 5> B = {-6, -6, -3, -1, 0};
    constexpr std::array<double, 5> twice_C_less_A = {1.5, 1.5, 1.5, 1, 0.5};

    const Covector n = spatial(ray.direction);
    const auto [a, b] = legs(ray);
    const auto along = [](const Covector& v) { return Complex(v[1].value, v[2].value); };
    const Dual longitudinal = radial(A, along(n) * along(n));
    const Dual plus = radial(twice_C_less_A, (along(a) * along(a) - along(b) * along(b)) / 2.0);
    Metric g = flat_metric();
    add_product(g, longitudinal, n, n);
    add_product(g, 2 * radial(B, along(n) * along(a)), n, a);
    add_product(g, 2 * radial(B, along(n) * along(b)), n, b);
    add_product(g, plus - 0.5 * longitudinal, a, a);
    add_product(g, -1 * plus - 0.5 * longitudinal, b, b);
    add_product(g, 2 * radial(twice_C_less_A, along(a) * along(b)), a, b);
    return g;
  }

  SpacetimeParameters parameters_;
};

}  // namespace

std::unique_ptr<Spacetime> teukolsky_wave(const SpacetimeParameters& parameters) {
  return std::make_unique<TeukolskyWave>(parameters);
}

}  // namespace nullcone::testbeds
