#include "nullcone/testbeds/solutions/formulas.hpp"

#include <algorithm>

#include "nullcone/codegen/algebra/compact.hpp"

namespace nullcone::testbeds {

using codegen::Calculus;
using codegen::ex;
using runtime::Modes;
using runtime::Ray;

namespace {

codegen::Formulas with_uniform_time(codegen::Formulas formulas, const Calculus& calculus) {
  formulas.uniform.push_back(calculus.time());
  return formulas;
}

bool same_ray(const Ray& a, const Ray& b) {
  return a.direction == b.direction && a.dyad == b.dyad;
}

}  // namespace

ex inverse_radius_symbol() {
  return codegen::real_symbol(codegen::inverse_radius_name);
}

ex regular_at_infinity(const ex& e, const dsl::Location& where) {
  const ex s = inverse_radius_symbol();
  const ex in_s = codegen::substitute(e, {{Calculus().radial(), 1 / s}});
  std::optional<codegen::Scaled> scaled = codegen::regularize(in_s, s);
  if (scaled && scaled->growth > 0) {
    scaled = codegen::regularize(codegen::multiplied_out(in_s, where), s);
  }
  if (!scaled || scaled->growth > 0) {
    throw dsl::SpecError(where, "this is not smooth at infinity",
                         "It must be a power series in 1/r that grows no faster than its field.");
  }
  return GiNaC::pow(s, -scaled->growth) * scaled->regular;
}

SolutionFormulas formula_of(const codegen::TranslatedSolution& solution, const dsl::Expr& expr) {
  return {solution, {{{regular_at_infinity(solution(expr), expr->where), expr->type.real}}}};
}

SolutionFormulas::SolutionFormulas(const codegen::TranslatedSolution& solution,
                                   codegen::Formulas formulas)
    : evaluator_(with_uniform_time(std::move(formulas), solution.calculus())) {
  for (const dsl::Harmonic& harmonic : solution.spec().harmonics) {
    Modes& modes = harmonics_[harmonic.name] = Modes(runtime::Spin{0}, harmonic.l);
    modes(harmonic.l, harmonic.m) = 1;
  }
  for (const ex& symbol : evaluator_.inputs()) {
    inputs_.push_back(identify(solution.calculus(), symbol));
  }
  arrays_.resize(inputs_.size());
}

SolutionFormulas::Input SolutionFormulas::identify(const Calculus& calculus,
                                                   const ex& symbol) const {
  if (const std::optional<codegen::Jet> jet = calculus.jet(symbol)) {
    return {harmonics_.contains(jet->field) ? Source::harmonic : Source::function, 0, *jet};
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (symbol.is_equal(Calculus::direction(axis))) {
      return {Source::direction, axis};
    }
    if (symbol.is_equal(Calculus::dyad(axis))) {
      return {Source::dyad, axis};
    }
  }
  if (symbol.is_equal(calculus.time())) {
    return {Source::time};
  }
  if (symbol.is_equal(inverse_radius_symbol())) {
    return {Source::inverse_radius};
  }
  throw std::logic_error("a solution's formula holds the symbol " + codegen::name_of(symbol));
}

void SolutionFormulas::evaluate_jets(Source source, const FunctionModes& modes) const {
  std::vector<Modes> jets(inputs_.size());
  std::vector<runtime::Evaluation> evaluations;
  for (std::size_t k = 0; k < inputs_.size(); ++k) {
    if (inputs_[k].source == source) {
      const codegen::Jet& jet = inputs_[k].jet;
      jets[k] = angular_derivative(modes.at(jet.field), jet.eth, jet.ethb);
      evaluations.push_back({&jets[k], arrays_[k]});
    }
  }
  if (!evaluations.empty()) {
    runtime::evaluate(evaluations, rays_);
  }
}

void SolutionFormulas::adopt(std::span<const Ray> rays) const {
  if (std::ranges::equal(rays, rays_, same_ray)) {
    return;
  }
  rays_.assign(rays.begin(), rays.end());
  for (std::size_t k = 0; k < inputs_.size(); ++k) {
    const Input& input = inputs_[k];
    arrays_[k].resize(rays.size());
    std::ranges::transform(rays, arrays_[k].begin(), [&](const Ray& ray) {
      return input.source == Source::dyad ? ray.dyad[input.axis] : ray.direction[input.axis];
    });
  }
  evaluate_jets(Source::harmonic, harmonics_);
}

void SolutionFormulas::evaluate(const Place& place, const FunctionModes& functions,
                                std::span<const std::span<Complex>> outputs) const {
  adopt(place.rays);
  evaluate_jets(Source::function, functions);
  std::vector<Evaluator::Input> inputs;
  for (std::size_t k = 0; k < inputs_.size(); ++k) {
    if (inputs_[k].source == Source::time) {
      inputs.emplace_back(Complex(place.u));
    } else if (inputs_[k].source != Source::inverse_radius) {
      inputs.emplace_back(std::span<const Complex>(arrays_[k]));
    } else if (place.inverse_radius.empty()) {
      inputs.emplace_back(Complex(0));
    } else {
      inputs.emplace_back(place.inverse_radius);
    }
  }
  evaluator_.evaluate(inputs, outputs);
}

Values SolutionFormulas::operator()(const Place& place, const FunctionModes& functions) const {
  Values values(place.rays.size());
  const std::span<Complex> output(values);
  evaluate(place, functions, {&output, 1});
  return values;
}

}  // namespace nullcone::testbeds
