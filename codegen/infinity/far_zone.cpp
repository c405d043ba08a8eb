#include "nullcone/codegen/infinity/far_zone.hpp"

#include <fmt/format.h>

#include "nullcone/codegen/infinity/expansion.hpp"

namespace nullcone::codegen {

namespace {

/// Terms past these stay free, which only makes what is proved more general.
constexpr int solved_terms = 3;

}  // namespace

FarZone::FarZone(Spacetime& spacetime, const CompactSystem& system, Clock clock)
    : system_(system), where_(spacetime.equations().infinity.waveforms.front().where) {
  const ex s = calculus_.radial();
  // A term in 1/r^2 would bring logarithms.
  for (const CompactEquation& equation : system.equations()) {
    const dsl::Field& field = equation.source.field;
    if (equation.source.kind == dsl::EquationKind::evolution) {
      series_[field.name] = coefficient(field, 1) * s + coefficient(field, 3) * GiNaC::pow(s, 3);
    }
  }
  std::map<std::string, ex> fields;
  for (const CompactEquation& equation : system.equations()) {
    const dsl::Field& field = equation.source.field;
    if (equation.source.kind == dsl::EquationKind::hypersurface) {
      solve(equation, clock);
    }
    fields[field.name] = series_[field.name] * GiNaC::pow(s, -field.growth);
  }
  const Derivation derive = [this, s](Derivative derivative, const ex& e) {
    return (derivative == Derivative::radial ? -s * s : 1) * calculus_.derive(derivative, e);
  };
  Tensor metric = spacetime.geometry().metric();
  for (Vector& row : metric) {
    for (ex& component : row) {
      component = substitute(spacetime.calculus().replace_fields(component, fields, derive),
                             {{spacetime.calculus().radial(), r()}});
    }
  }
  geometry_.emplace(metric, derive, spacetime.algebra());
}

ex FarZone::at_infinity(const ex& e) const {
  return term_at_infinity(e, calculus_, where_);
}

ex FarZone::coefficient(const dsl::Field& field, int power) {
  return calculus_.declare(fmt::format("{}[{}]", field.name, power), field.type, {.radius = false});
}

// An equation that is regular at infinity leaves the term in r^0 free. That term is a choice of
// frame: if it has spin it moves the angles, and if not it sets the clock.
void FarZone::solve(const CompactEquation& equation, Clock clock) {
  const dsl::Field& field = equation.source.field;
  const ex s = calculus_.radial();
  const bool regular = !looks_zero(substitute(equation.slope, {{s, 0}}));
  ex& series = series_[field.name];
  if (regular && clock == Clock::arbitrary && field.type.real) {
    series = coefficient(field, 0);
  }
  for (int power = regular ? 1 : 0; power < solved_terms; ++power) {
    const ex unknown = coefficient(field, power);
    series += unknown * GiNaC::pow(s, power);
    const ex residual =
        system_.calculus().replace_fields(equation.residual, series_, calculus_.derivation());
    const ex condition = at_infinity(residual * GiNaC::pow(s, regular ? 1 - power : -power));
    const std::optional<LinearForm> form = split_linear(condition, {unknown});
    if (form && !looks_zero(form->coefficients[0])) {
      series = substitute(series, {{unknown, GiNaC::expand(-form->rest / form->coefficients[0])}});
    }
  }
  series += coefficient(field, solved_terms) * GiNaC::pow(s, solved_terms);
}

}  // namespace nullcone::codegen
