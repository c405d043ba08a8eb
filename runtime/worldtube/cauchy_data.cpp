#include "nullcone/runtime/worldtube/cauchy_data.hpp"

#include <cmath>

#include "nullcone/runtime/support/errors.hpp"
#include "nullcone/runtime/worldtube/real_fields.hpp"
#include "nullcone/runtime/worldtube/small_tensors.hpp"

// From the Cauchy coordinates to null ones (u, lambda, X^A), in which lambda is the affine
// parameter of the outgoing rays l, and then to the areal radius r in place of lambda.
//
// At each point the axes are t, the flat normal n, and the two legs of the dyad, along which X^A
// measure flat length. As l has fixed products with the worldtube's tangents e_a, the derivative of
// the metric along the rays is -2 l . nabla_a e_b, and no derivative of l is needed.

namespace nullcone::runtime {
namespace {

using Vector2 = std::array<double, 2>;
using Matrix2 = std::array<Vector2, 2>;
using Vector4 = std::array<double, 4>;
using Matrix4 = std::array<Vector4, 4>;

/// The axes. The dyad's leg A is the axis `leg + A`.
constexpr int t = 0;
constexpr int n = 1;
constexpr int leg = 2;

/// The Cauchy fields, or one derivative of them, along the spatial axes.
struct Split {
  Split() = default;
  Split(const CauchyFields<double>& f, const Matrix3& axes)
      : shift(product(axes, shift_vector(f))), lapse(f.lapse()) {
    const Matrix3 cartesian = spatial_metric(f);
    for (int i = 0; i < 3; ++i) {
      metric[i] = product(axes, product(cartesian, axes[i]));
    }
  }

  Matrix3 metric;
  Vector3 shift;
  double lapse;
};

/// The four-metric's derivative, from the fields `f` and their derivative `d`.
Matrix4 four_metric_derivative(const Split& f, const Split& d) {
  const Vector3 from_metric = product(d.metric, f.shift);
  const Vector3 from_shift = product(f.metric, d.shift);
  Matrix4 g;
  g[t][t] = -2 * f.lapse * d.lapse + dot(f.shift, from_metric) + 2 * dot(f.shift, from_shift);
  for (int i = 0; i < 3; ++i) {
    g[t][n + i] = from_metric[i] + from_shift[i];
    g[n + i][t] = g[t][n + i];
    for (int j = 0; j < 3; ++j) {
      g[n + i][n + j] = d.metric[i][j];
    }
  }
  return g;
}

/// The metric of the null coordinates at a point of the worldtube, where g_ulambda = -1.
struct NullMetric {
  double upper_lambda_lambda;
  Vector2 g_uA;
  Vector2 dlambda_g_uA;
  Matrix2 g_AB;
  Matrix2 dlambda_g_AB;
  Matrix2 du_g_AB;
  std::array<Matrix2, 2> dC_g_AB;
};

/// `derivatives` are along the four axes.
NullMetric null_metric(const Split& f, const std::array<Split, 4>& derivatives, double radius) {
  const Vector3 upper_n = symmetric_inverse(f.metric)[0];
  const double light_speed = f.lapse * std::sqrt(upper_n[0]);
  // The covector of l is (-1, l_n, 0, 0).
  const double l_n = 1 / (light_speed - f.shift[0]);
  Vector4 l;
  l[t] = l_n * light_speed / (f.lapse * f.lapse);
  for (int i = 0; i < 3; ++i) {
    l[n + i] = l_n * upper_n[i] - f.shift[i] * l[t];
  }
  std::array<Matrix4, 4> dg;
  for (int mu = 0; mu < 4; ++mu) {
    dg[mu] = four_metric_derivative(f, derivatives[mu]);
  }
  const auto along_ray = [&](int a, int b) {
    double sum = 0;
    for (int mu = 0; mu < 4; ++mu) {
      sum += l[mu] * (dg[mu][a][b] - dg[a][mu][b] - dg[b][mu][a]);
    }
    return sum;
  };
  NullMetric g;
  g.upper_lambda_lambda = (light_speed + f.shift[0]) / (l_n * upper_n[0]);
  for (int A = 0; A < 2; ++A) {
    g.g_uA[A] = dot(f.metric[1 + A], f.shift);
    g.dlambda_g_uA[A] = along_ray(t, leg + A);
    for (int B = 0; B < 2; ++B) {
      // The terms in 1 / radius come from the turning of the legs: d_A e_B = -delta_AB n / radius.
      g.g_AB[A][B] = f.metric[1 + A][1 + B];
      g.dlambda_g_AB[A][B] = along_ray(leg + A, leg + B) + (A == B ? 2 * l_n / radius : 0);
      g.du_g_AB[A][B] = dg[t][leg + A][leg + B];
      for (int C = 0; C < 2; ++C) {
        const double turning =
            (C == A ? f.metric[0][1 + B] : 0) + (C == B ? f.metric[0][1 + A] : 0);
        g.dC_g_AB[C][A][B] = dg[leg + C][leg + A][leg + B] - turning / radius;
      }
    }
  }
  return g;
}

Vector2 product(const Matrix2& a, const Vector2& v) {
  return {a[0][0] * v[0] + a[0][1] * v[1], a[1][0] * v[0] + a[1][1] * v[1]};
}

double dot(const Vector2& a, const Vector2& b) {
  return a[0] * b[0] + a[1] * b[1];
}

/// q^A q^B a_AB / 2.
Complex spin_two_part(const Matrix2& a) {
  return {(a[0][0] - a[1][1]) / 2, a[0][1]};
}

struct BondiPoint {
  double radius;
  double du_radius;
  double beta;
  double W;
  Complex U;
  Complex Q_without_eth_beta;
  Complex J;
  Complex dr_J;
  Complex du_J;
};

BondiPoint bondi_point(const NullMetric& g, double cauchy_radius) {
  const double area_squared = g.g_AB[0][0] * g.g_AB[1][1] - g.g_AB[0][1] * g.g_AB[0][1];
  const double area = std::sqrt(area_squared);
  const Matrix2 upper{{{g.g_AB[1][1] / area_squared, -g.g_AB[0][1] / area_squared},
                       {-g.g_AB[0][1] / area_squared, g.g_AB[0][0] / area_squared}}};
  const double r = cauchy_radius * std::sqrt(area);
  const auto rate_of_r = [&](const Matrix2& rate) {
    return r / 4 * (dot(upper[0], rate[0]) + dot(upper[1], rate[1]));
  };
  const double r_u = rate_of_r(g.du_g_AB);
  const double r_lambda = rate_of_r(g.dlambda_g_AB);
  const Vector2 r_A{rate_of_r(g.dC_g_AB[0]), rate_of_r(g.dC_g_AB[1])};

  const Complex J = spin_two_part(g.g_AB) / area;
  const Complex J_lambda = spin_two_part(g.dlambda_g_AB) / area - 2 * r_lambda / r * J;
  const Complex J_u = spin_two_part(g.du_g_AB) / area - 2 * r_u / r * J;
  // The file has no second derivatives, so Raychaudhuri's equation gives this one.
  const double K_times_K_lambda = (std::conj(J) * J_lambda).real();
  const double shear_squared =
      std::norm(J_lambda) - K_times_K_lambda * K_times_K_lambda / (1 + std::norm(J));
  const double r_lambda_lambda = -r / 4 * shear_squared;

  const Vector2 upper_lambda_A = product(upper, g.g_uA);
  const Vector2 upper_r_A = product(upper, r_A);
  Vector2 U;
  for (int A = 0; A < 2; ++A) {
    U[A] = -upper_lambda_A[A] - upper_r_A[A] / r_lambda;
  }
  Vector2 Q;
  for (int A = 0; A < 2; ++A) {
    Q[A] = r_A[A] * r_lambda_lambda / (r_lambda * r_lambda) - g.dlambda_g_uA[A] -
           dot(g.dlambda_g_AB[A], U);
  }
  const double V_over_r = r_lambda * g.upper_lambda_lambda + 2 * dot(upper_lambda_A, r_A) -
                          2 * r_u + dot(upper_r_A, r_A) / r_lambda;
  return {.radius = r,
          .du_radius = r_u,
          .beta = -std::log(r_lambda) / 2,
          .W = (V_over_r - 1) / r,
          .U = Complex(U[0], U[1]) / cauchy_radius,
          .Q_without_eth_beta = Complex(Q[0], Q[1]) * cauchy_radius,
          .J = J,
          .dr_J = J_lambda / r_lambda,
          .du_J = J_u - r_u / r_lambda * J_lambda};
}

/// The Cauchy fields and their first derivatives on the rays of a sphere.
class CauchyValues {
 public:
  CauchyValues(const CauchyData& data, const GaussSphere& sphere)
      : radius_(data.radius),
        rays_(sphere.rays()),
        value_(sphere, data.value),
        dr_(sphere, std::span(data.dr).first(Fields::lapse_index)),
        dt_(sphere, std::span(data.dt).first(Fields::first_shift)) {
    for (std::size_t i = 0; i < eth_.size(); ++i) {
      eth_[i] = values_on(sphere, eth(data.value[i]));
    }
  }

  NullMetric null_metric_at(std::size_t ray) const {
    Fields value;
    std::array<Fields, 4> along{};
    const double inverse_radius = 1 / radius_;
    for (std::size_t i = 0; i < value.size(); ++i) {
      value[i] = value_(i, ray);
      along[t][i] = i < Fields::first_shift ? dt_(i, ray) : 0;
      along[n][i] = i < Fields::lapse_index ? dr_(i, ray) : 0;
      along[leg][i] = eth_[i][ray].real() * inverse_radius;
      along[leg + 1][i] = eth_[i][ray].imag() * inverse_radius;
    }
    const auto& q = rays_[ray].dyad;
    const Matrix3 axes{{rays_[ray].direction,
                        {q[0].real(), q[1].real(), q[2].real()},
                        {q[0].imag(), q[1].imag(), q[2].imag()}}};
    std::array<Split, 4> derivatives;
    for (int mu = 0; mu < 4; ++mu) {
      derivatives[mu] = Split(along[mu], axes);
    }
    return null_metric(Split(value, axes), derivatives, radius_);
  }

 private:
  using Fields = CauchyFields<double>;

  double radius_;
  std::span<const Ray> rays_;
  RealValues value_;
  RealValues dr_;
  RealValues dt_;
  CauchyFields<std::vector<Complex>> eth_;
};

}  // namespace

BondiData to_bondi(const CauchyData& data, const GaussSphere& sphere) {
  const CauchyValues cauchy(data, sphere);
  std::vector<BondiPoint> points(sphere.rays().size());
  for (std::size_t ray = 0; ray < points.size(); ++ray) {
    const NullMetric g = cauchy.null_metric_at(ray);
    points[ray] = bondi_point(g, data.radius);
    if (!(g.upper_lambda_lambda > 0) || !std::isfinite(points[ray].beta + points[ray].W)) {
      throw InputError(message("at t = ", data.time, " the worldtube is not timelike, or its ",
                               "outgoing light cone does not expand. Use a larger worldtube."));
    }
  }
  const auto analyze = [&]<typename Value>(int spin, Value BondiPoint::*member) {
    std::vector<Value> values(points.size());
    std::ranges::transform(points, values.begin(), member);
    if constexpr (std::is_same_v<Value, double>) {
      return real_modes(sphere, values);
    } else {
      return sphere.analyze(Spin{spin}, values);
    }
  };
  const Modes beta = analyze(0, &BondiPoint::beta);
  const Modes eth_beta = eth(beta);
  Modes Q = analyze(1, &BondiPoint::Q_without_eth_beta);
  for (std::size_t i = 0; i < Q.values.size(); ++i) {
    Q.values[i] += 2.0 * eth_beta.values[i];
  }
  BondiData bondi{
      data.time, analyze(0, &BondiPoint::radius), analyze(0, &BondiPoint::du_radius), {}};
  bondi.fields["beta"] = {beta};
  bondi.fields["Q"] = {std::move(Q)};
  bondi.fields["U"] = {analyze(1, &BondiPoint::U)};
  bondi.fields["W"] = {analyze(0, &BondiPoint::W)};
  bondi.fields["J"] = {analyze(2, &BondiPoint::J), analyze(2, &BondiPoint::dr_J),
                       analyze(2, &BondiPoint::du_J)};
  return bondi;
}

}  // namespace nullcone::runtime
