#include "nullcone/codegen/finite_difference/stencil_weights.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "nullcone/codegen/algebra/translate.hpp"

namespace nullcone::codegen {

using GiNaC::numeric;

namespace {

using Powers = std::array<int, 3>;

dsl::SpecError fault(const dsl::Stencil& stencil, const std::string& problem,
                     const std::string& advice) {
  return {stencil.formula->where, fmt::format("the stencil {} {}", stencil.name, problem), advice};
}

std::vector<StepMonomial> monomials(const dsl::Stencil& stencil, const ex& weight) {
  const ex sum = GiNaC::expand(weight);
  const GiNaC::exvector terms = GiNaC::is_exactly_a<GiNaC::add>(sum)
                                    ? GiNaC::exvector(sum.begin(), sum.end())
                                    : GiNaC::exvector{sum};
  std::vector<StepMonomial> found;
  for (const ex& term : terms) {
    if (term.is_zero()) {
      continue;
    }
    const auto power = [&](const ex& step) {
      const ex exponent = GiNaC::normal(step * partial(term, step) / term);
      return exponent.info(GiNaC::info_flags::integer) ? GiNaC::ex_to<numeric>(exponent).to_int()
                                                       : 0;
    };
    StepMonomial monomial{1, power(step_du()), power(step_dx()), power(step_dq())};
    const ex coefficient = term / monomial.value();
    const bool angular = stencil.approximates.q > 0;
    if (!coefficient.info(GiNaC::info_flags::rational) ||
        (angular ? monomial.du_power != 0 || monomial.dx_power != 0 : monomial.dq_power != 0)) {
      throw fault(stencil, "has a weight that cannot be used",
                  fmt::format("Each is a fraction times whole powers of {}.",
                              angular ? "dq" : "du and dx"));
    }
    monomial.coefficient = GiNaC::ex_to<numeric>(coefficient);
    found.push_back(monomial);
  }
  std::ranges::sort(found, {}, [](const StepMonomial& m) {
    return Powers{m.du_power, m.dx_power, m.dq_power};
  });
  return found;
}

numeric taylor_factor(int half_steps, int power) {
  return power == 0 ? 1
                    : GiNaC::pow(numeric(half_steps, 2), numeric(power)) /
                          GiNaC::factorial(numeric(power));
}

/// The coefficient of one derivative in the Taylor series of the stencil's error.
std::map<Powers, numeric> moment(const dsl::Stencil& stencil,
                                 const std::vector<WeightedPoint>& points,
                                 dsl::GridDerivative derivative) {
  std::map<Powers, numeric> terms;
  if (derivative == stencil.approximates) {
    terms[{}] = -1;
  }
  for (const auto& [offset, weight] : points) {
    terms[{weight.du_power + derivative.u, weight.dx_power + derivative.x,
           weight.dq_power + derivative.q}] +=
        weight.coefficient * taylor_factor(offset.half_u, derivative.u) *
        taylor_factor(offset.half_cells, derivative.x + derivative.q);
  }
  std::erase_if(terms, [](const auto& term) { return term.second.is_zero(); });
  return terms;
}

AngularWeights scaled_weights(const dsl::Stencil& stencil, const ex& factor) {
  AngularWeights weights;
  for (const auto& [offset, weight] : stencil_weights(stencil)) {
    weights[offset.half_cells / 2] +=
        factor * weight.value() * GiNaC::pow(step_dq(), stencil.approximates.q);
  }
  return weights;
}

}  // namespace

ex step_du() {
  return real_symbol("step du");
}

ex step_dx() {
  return real_symbol("step dx");
}

ex step_dq() {
  return real_symbol("step dq");
}

ex StepMonomial::value() const {
  return coefficient * GiNaC::pow(step_du(), du_power) * GiNaC::pow(step_dx(), dx_power) *
         GiNaC::pow(step_dq(), dq_power);
}

std::vector<WeightedPoint> stencil_weights(const dsl::Stencil& stencil) {
  Translator translate({});
  translate.bind(dsl::time_step_name, step_du());
  translate.bind("dx", step_dx());
  translate.bind("dq", step_dq());
  std::vector<ex> values;
  for (std::size_t index = 0; index < stencil.points.size(); ++index) {
    values.push_back(real_symbol(dsl::point_name(index)));
  }
  const std::optional<LinearForm> form = split_linear(translate(stencil.formula), values);
  if (!form || !GiNaC::expand(form->rest).is_zero()) {
    throw fault(stencil, "is not linear in its field",
                "Write it as a sum of values of the field, with weights.");
  }
  std::vector<WeightedPoint> points;
  for (std::size_t index = 0; index < values.size(); ++index) {
    for (const StepMonomial& weight : monomials(stencil, form->coefficients[index])) {
      points.push_back({stencil.points[index], weight});
    }
  }
  return points;
}

std::vector<ErrorTerm> leading_error(const dsl::Stencil& stencil) {
  const std::vector<WeightedPoint> points = stencil_weights(stencil);
  const auto [u, x, q] = stencil.approximates;
  // If this many moments vanish, so do all: the points are distinct.
  const int degree = u + x + q + static_cast<int>(stencil.points.size());
  std::vector<ErrorTerm> lowest;
  for (int in_time = 0; in_time <= (q > 0 ? 0 : degree); ++in_time) {
    for (int in_space = 0; in_time + in_space <= degree; ++in_space) {
      const dsl::GridDerivative derivative{in_time, q > 0 ? 0 : in_space, q > 0 ? in_space : 0};
      for (const auto& [powers, coefficient] : moment(stencil, points, derivative)) {
        const StepMonomial weight{coefficient, powers[0], powers[1], powers[2]};
        if (!lowest.empty() && weight.order() < lowest.front().weight.order()) {
          lowest.clear();
        }
        if (lowest.empty() || weight.order() == lowest.front().weight.order()) {
          lowest.push_back({weight, derivative});
        }
      }
    }
  }
  return lowest;
}

AngularWeights angular_weights(const dsl::FiniteDifferenceScheme& scheme, int order) {
  if (order == 0) {
    return {{0, 1}};
  }
  const dsl::Stencil* best = nullptr;
  for (const dsl::Word& name : scheme.eth_stencils) {
    const dsl::Stencil& stencil = scheme.stencil(name);
    if (stencil.approximates.q <= order &&
        (best == nullptr || stencil.approximates.q > best->approximates.q)) {
      best = &stencil;
    }
  }
  AngularWeights composed;
  for (const auto& [inner_offset, inner] : angular_weights(scheme, order - best->approximates.q)) {
    for (const auto& [outer_offset, outer] : scaled_weights(*best, 1)) {
      composed[inner_offset + outer_offset] += inner * outer;
    }
  }
  return composed;
}

AngularWeights dissipation_weights(const dsl::FiniteDifferenceScheme& scheme) {
  if (!scheme.dissipation) {
    return {};
  }
  const dsl::Stencil& stencil = scheme.stencil(scheme.dissipation->stencil);
  const int sign = stencil.approximates.q % 4 == 0 ? 1 : -1;
  return scaled_weights(stencil, sign * Translator({})(scheme.dissipation->strength));
}

}  // namespace nullcone::codegen
