#include "nullcone/codegen/finite_difference/angular_stencils.hpp"

#include <fmt/format.h>

#include "nullcone/codegen/finite_difference/discrete_system.hpp"

namespace nullcone::codegen {

namespace {

/// The operator dq (d/dq + i d/dp). Its conjugate is dq (d/dq - i d/dp).
ex flat_eth() {
  return complex_symbol("flat eth");
}

/// P / (2 dq).
ex scale() {
  return real_symbol("patch scale");
}

/// eth f = (P/2)(d/dq + i d/dp) f + s z f, where f is a polynomial in `flat_eth` and its conjugate
/// that acts on a plane.
ex eth_of(const ex& f, int spin) {
  const ex z = patch_coordinate();
  const GiNaC::exmap rates{{scale(), z * scale()},
                           {conformal_factor(), z * conformal_factor()},
                           {conj(z), conformal_factor()}};
  const ex of_coefficients = differentiate(
      f, [&](const ex& symbol) { return rates.contains(symbol) ? rates.at(symbol) : 0; });
  return GiNaC::expand(scale() * flat_eth() * f + of_coefficients + spin * z * f);
}

/// The last weight that is not zero.
ex outermost(const AngularWeights& weights) {
  ex last = 1;
  for (const auto& [offset, weight] : weights) {
    last = weight.is_zero() ? last : weight;
  }
  return last;
}

}  // namespace

ex patch_coordinate() {
  return complex_symbol("patch z");
}

AngularStencils::AngularStencils(const dsl::FiniteDifferenceScheme& scheme)
    : scheme_(scheme),
      definitions_{{conformal_factor(), 1 + patch_coordinate() * conj(patch_coordinate())},
                   {scale(), conformal_factor() / (2 * step_dq())}} {}

ex AngularStencils::point(const Plane& plane, int column, int row) {
  const std::string offset = column == 0 && row == 0 ? "" : fmt::format("{}, {}", column, row);
  ex symbol = make_symbol(fmt::format("{}[{}]", plane.name, offset), plane.type.real);
  points_[symbol] = {plane.input, column, row};
  return symbol;
}

ex AngularStencils::sum(const Plane& plane, const AngularWeights& along_q,
                        const AngularWeights& along_p) {
  ex total = 0;
  for (const auto& [column, column_weight] : along_q) {
    for (const auto& [row, row_weight] : along_p) {
      total += column_weight * row_weight * point(plane, column, row);
    }
  }
  return total;
}

/// A name for a function of the place on the patch, which all planes then share.
ex AngularStencils::patch_factor(const ex& value) {
  if (GiNaC::is_a<GiNaC::numeric>(value)) {
    return value;
  }
  if (!patch_factors_.contains(value)) {
    const bool real = GiNaC::expand(value - conj(value)).is_zero();
    const ex symbol = make_symbol(fmt::format("patch factor {}", definitions_.size()), real);
    definitions_.push_back({symbol, value});
    for (const int sign : {1, -1}) {
      patch_factors_[GiNaC::expand(sign * conj(value))] = sign * conj(symbol);
      patch_factors_[GiNaC::expand(sign * value)] = sign * symbol;
    }
  }
  return patch_factors_.at(value);
}

/// `factor` times flat_eth^raising conj(flat_eth)^lowering of the plane. The stencils' own common
/// factors join `factor`, which spares a multiplication for each.
ex AngularStencils::flat_derivative(const Plane& plane, int raising, int lowering,
                                    const ex& factor) {
  const int order = raising + lowering;
  // The coefficient of t^k is that of k derivatives by p.
  const ex t = real_symbol("flat t");
  const ex binomials =
      GiNaC::expand(GiNaC::pow(1 + GiNaC::I * t, raising) * GiNaC::pow(1 - GiNaC::I * t, lowering));
  const ex common = outermost(angular_weights(scheme_, order));
  ex total = 0;
  for (int by_p = 0; by_p <= order; ++by_p) {
    const AngularWeights along_q = angular_weights(scheme_, order - by_p);
    const AngularWeights along_p = angular_weights(scheme_, by_p);
    const ex size = outermost(along_q) * outermost(along_p);
    ex part = GiNaC::expand(sum(plane, along_q, along_p) / size);
    // Pure second derivatives get no name, as their central terms merge or cancel.
    if (order == 1 || (by_p > 0 && by_p < order)) {
      const std::string axes = std::string(order - by_p, 'q') + std::string(by_p, 'p');
      definitions_.push_back({make_symbol(plane.name + " " + axes, plane.type.real), part});
      part = definitions_.back().symbol;
    }
    total += binomials.coeff(t, by_p) * size / common * part;
  }
  return patch_factor(GiNaC::expand(common * factor)) * total;
}

ex AngularStencils::derivative(const Plane& plane, int eth, int ethb) {
  ex polynomial = 1;
  int spin = weight(plane.type.spin);
  for (int count = 0; count < ethb; ++count, --spin) {
    polynomial = conj(eth_of(conj(polynomial), -spin));
  }
  for (int count = 0; count < eth; ++count, ++spin) {
    polynomial = eth_of(polynomial, spin);
  }
  ex total = 0;
  for (int raising = 0; raising <= eth; ++raising) {
    for (int lowering = 0; lowering <= ethb; ++lowering) {
      const ex coefficient =
          polynomial.coeff(flat_eth(), raising).coeff(conj(flat_eth()), lowering);
      if (!coefficient.is_zero()) {
        total += flat_derivative(plane, raising, lowering, coefficient);
      }
    }
  }
  return total;
}

ex AngularStencils::damped(const Plane& plane) {
  const AngularWeights none = angular_weights(scheme_, 0);
  const AngularWeights loss = dissipation_weights(scheme_);
  return point(plane, 0, 0) - sum(plane, loss, none) - sum(plane, none, loss);
}

std::optional<PlanePoint> AngularStencils::point_of(const ex& symbol) const {
  const auto found = points_.find(symbol);
  return found == points_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace nullcone::codegen
