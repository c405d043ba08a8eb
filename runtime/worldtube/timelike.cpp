#include "nullcone/runtime/worldtube/timelike.hpp"

#include <cmath>

#include "nullcone/runtime/support/errors.hpp"
#include "nullcone/runtime/worldtube/real_fields.hpp"
#include "nullcone/runtime/worldtube/small_tensors.hpp"

// A worldtube is timelike where its normal is spacelike. Its own time lines need not be timelike,
// so coordinates that rotate fast are allowed.

namespace nullcone::runtime {
namespace {

const char* const advice = " Use a worldtube outside the horizon that moves slower than light.";

bool positive_definite(const Matrix3<double>& g) {
  return g[0][0] > 0 && g[0][0] * g[1][1] > g[0][1] * g[0][1] && determinant(g) > 0;
}

}  // namespace

std::optional<std::string> causal_fault(const CauchyData& data, const GaussSphere& sphere) {
  const RealValues values(sphere, data.value);
  const std::span<const Ray> rays = sphere.rays();
  for (std::size_t ray = 0; ray < rays.size(); ++ray) {
    const CauchyFields<double> f = values.cauchy_fields(ray);
    const Matrix3<double> metric = spatial_metric(f);
    if (!positive_definite(metric)) {
      return "the spatial metric (gxx.dat to gzz.dat) is not positive definite. Check the data.";
    }
    const Vector3<double>& normal = rays[ray].direction;
    const double light_speed =
        f.lapse() * std::sqrt(dot(normal, product(symmetric_inverse(metric), normal)));
    const double radial_shift = dot(normal, shift_vector(f));
    if (!(light_speed > std::abs(radial_shift))) {
      return message("the worldtube is not timelike: the radial shift (Shiftx.dat to Shiftz.dat) ",
                     "is ", radial_shift, " where the speed of light (from Lapse.dat) is ",
                     light_speed, ".", advice);
    }
  }
  return {};
}

std::optional<std::string> causal_fault(const BondiData& data, const GaussSphere& sphere) {
  const auto field = [&](const char* name) {
    const auto found = data.fields.find(name);
    return found == data.fields.end() ? std::vector<Complex>(sphere.rays().size())
                                      : values_on(sphere, found->second.value);
  };
  const auto radius = values_on(sphere, data.radius);
  const auto du_radius = values_on(sphere, data.du_radius);
  const auto eth_radius = values_on(sphere, eth(data.radius));
  const auto beta = field("beta");
  const auto W = field("W");
  const auto U = field("U");
  const auto J = field("J");
  for (std::size_t i = 0; i < radius.size(); ++i) {
    const double R = radius[i].real();
    if (!(R > 0)) {
      return message("the areal radius (R.dat) is ", R, ". Expected a positive one.");
    }
    const Complex slope = eth_radius[i];
    const double radial =
        1 + R * W[i].real() + 2 * du_radius[i].real() + 2 * (U[i] * std::conj(slope)).real();
    const double angular = std::sqrt(1 + std::norm(J[i])) * std::norm(slope) -
                           (std::conj(J[i]) * slope * slope).real();
    const double norm = std::exp(-2 * beta[i].real()) * radial + angular / (R * R);
    if (!(norm > 0)) {
      return message("the worldtube is not timelike: the square of its normal (from W.dat, R.dat ",
                     "and DuR.dat) is ", norm, ".", advice);
    }
  }
  return {};
}

}  // namespace nullcone::runtime
