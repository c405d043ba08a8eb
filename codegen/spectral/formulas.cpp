#include "nullcone/codegen/spectral/formulas.hpp"

#include <algorithm>

#include "nullcone/codegen/algebra/translate.hpp"

namespace nullcone::codegen {

namespace {

std::vector<ex> exact(const std::vector<dsl::Expr>& numbers) {
  std::vector<ex> values(numbers.size());
  std::transform(numbers.begin(), numbers.end(), values.begin(), scheme_formula);
  return values;
}

}  // namespace

ex scheme_formula(const dsl::Expr& formula) {
  return Translator([](Derivative, const ex&) { return ex(0); })(formula);
}

ex compactification(const dsl::SpectralScheme& scheme) {
  const auto fault = [&](const std::string& problem) {
    return dsl::SpecError(scheme.radius->where, problem,
                          "Write R times a function of x that is 1 at x = 0 and has a simple pole "
                          "at x = 1, such as R/(1 - x).");
  };
  const GiNaC::symbol x = GiNaC::ex_to<GiNaC::symbol>(real_symbol("x"));
  const GiNaC::symbol radius = GiNaC::ex_to<GiNaC::symbol>(real_symbol("R"));
  try {
    const ex ratio = radius / scheme_formula(scheme.radius);
    if (!looks_zero(ratio.diff(radius))) {
      throw fault("the radius is not proportional to R");
    }
    const ex z = GiNaC::normal(ratio.subs(radius == 1));
    if (!looks_zero(z.subs(x == 0) - 1)) {
      throw fault("the radius is not R at x = 0");
    }
    if (!looks_zero(z.subs(x == 1)) || looks_zero(z.diff(x).subs(x == 1))) {
      throw fault("the radius has no simple pole at x = 1");
    }
    return z;
  } catch (const std::domain_error&) {
    throw fault("R/r is singular at an end of the grid");
  }
}

ExactTableau::ExactTableau(const dsl::Stepper& stepper)
    : solution(exact(stepper.solution.weights)), estimate(exact(stepper.estimate.weights)) {
  for (const dsl::Stage& stage : stepper.stages) {
    times.push_back(scheme_formula(stage.time));
    weights.push_back(exact(stage.weights));
  }
}

}  // namespace nullcone::codegen
