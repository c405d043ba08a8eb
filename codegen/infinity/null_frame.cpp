#include "nullcone/codegen/infinity/null_frame.hpp"

namespace nullcone::codegen {

namespace {

constexpr int u = index(dsl::Direction::u);
constexpr int radial = index(dsl::Direction::r);
constexpr int q = index(dsl::Direction::q);
constexpr int qb = index(dsl::Direction::qb);

/// The sum over the components of `v` that are not zero, so that the other terms are never formed.
template <typename Term>
ex along(const Vector& v, const Term& term) {
  ex sum;
  for (int a = 0; a < dimension; ++a) {
    if (!v[a].is_zero()) {
      sum += v[a] * term(a);
    }
  }
  return sum;
}

/// R^a_bcd, in the convention of Misner, Thorne and Wheeler.
ex riemann_component(const Geometry& g, int a, int b, int c, int d) {
  const auto half = [&](int first, int second) {
    const bool on_sphere = (b == q && second == qb) || (b == qb && second == q);
    ex sum = g.nabla(first, g.connection(a, second, b));
    sum += on_sphere && a == first && (a == q || a == qb) ? 2 : 0;
    for (int e = 0; e < dimension; ++e) {
      sum += g.connection(a, first, e) * g.connection(e, second, b);
    }
    return sum;
  };
  return c == d ? 0 : half(c, d) - half(d, c);
}

}  // namespace

NullFrame::NullFrame(const Geometry& geometry, const ex& r, const ex& scale)
    : geometry_(geometry), radius_(scale * r) {
  l_[radial] = 1 / scale;
  const Vector outwards = geometry.gradient(radius_);
  const auto slope = [&](int a) { return geometry.nabla(a, radius_); };
  for (int a = 0; a < dimension; ++a) {
    n_[a] = along(outwards, slope) / 2 * l_[a] - outwards[a];
  }
  const ex j = geometry.metric()[q][q] / (2 * r * r);
  const ex k = geometry.metric()[q][qb] / (2 * r * r);
  m_[q] = (1 + k) / (r * GiNaC::sqrt(2 * (1 + k)));
  m_[qb] = -j / (r * GiNaC::sqrt(2 * (1 + k)));
  m_[radial] = -along(m_, slope) * l_[radial];
  mb_ = {0, conj(m_[radial]), conj(m_[qb]), conj(m_[q])};
}

const std::vector<std::string>& NullFrame::limit_names() {
  static const std::vector<std::string> names{"lapse",      "shear",      "news_shear",
                                              "curvature0", "curvature1", "curvature2"};
  return names;
}

ex NullFrame::limit(const std::string& name) const {
  if (name == "lapse") {
    return lapse();
  }
  if (name == "shear") {
    return -radius_ * radius_ * shear(l_);
  }
  return name == "news_shear" ? radius_ * shear(n_) : curvature(name.back() - '0');
}

ex NullFrame::lapse() const {
  return -geometry_.metric()[u][radial] * l_[radial];
}

// SpECTRE's tetrad is l / sqrt(2), sqrt(2) n and -m / sqrt(2).
ex NullFrame::curvature(int k) const {
  const ex growth = GiNaC::pow(radius_, 5 - k);
  switch (k) {
    case 0:
      return growth * riemann(m_, l_, m_, l_) / 4;
    case 1:
      return -growth * riemann(m_, l_, n_, l_) / 2;
    case 2:
      return -growth * riemann(m_, l_, mb_, n_) / 2;
    case 3:
      return -growth * riemann(n_, l_, n_, mb_);
    default:
      return growth * riemann(mb_, n_, mb_, n_);
  }
}

ex NullFrame::shear(const Vector& normal) const {
  return contract(geometry_.deformation(normal), m_, m_) / 2;
}

ex NullFrame::riemann(const Vector& w, const Vector& z, const Vector& x, const Vector& y) const {
  Vector lowered;
  for (int a = 0; a < dimension; ++a) {
    lowered[a] = along(w, [&](int b) { return geometry_.metric()[a][b]; });
  }
  return along(lowered, [&](int a) {
    return along(z, [&](int b) {
      return along(x, [&](int c) {
        return along(y, [&](int d) { return riemann_component(geometry_, a, b, c, d); });
      });
    });
  });
}

}  // namespace nullcone::codegen
