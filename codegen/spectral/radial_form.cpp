#include "nullcone/codegen/spectral/radial_form.hpp"

#include <fmt/format.h>

namespace nullcone::codegen {

namespace {

constexpr int highest_pole = 32;

ex at_infinity(const ex& e, const ex& s) {
  return substitute(e, {{s, 0}});
}

ex zero_if_it_looks_so(const ex& e) {
  return looks_zero(e) ? 0 : e;
}

dsl::SpecError not_smooth(const CompactEquation& equation) {
  return {equation.source.where,
          fmt::format("the equation for {} has solutions that are no power series in 1/r",
                      equation.source.field.name),
          "A spectral scheme needs the part without sources to be solved by a whole power of 1/r. "
          "Check the powers of r in the unknown's terms, and the field's 'grows as'."};
}

/// slope/s, for a slope that vanishes at infinity.
ex slope_over_s(const CompactEquation& equation, const ex& s) {
  for (const ex& slope : {equation.slope, GiNaC::expand(equation.slope)}) {
    const Scaled scaled = *regularize(slope, s);
    if (scaled.growth == -1 && !looks_zero(at_infinity(scaled.regular, s))) {
      return scaled.regular;
    }
  }
  throw not_smooth(equation);
}

/// The n for which s^n solves the equation near infinity, without its sources.
int find_pole(const CompactEquation& equation, const ex& leading, const ex& s) {
  if (looks_zero(at_infinity(equation.conjugate, s))) {
    for (int pole = 1; pole <= highest_pole; ++pole) {
      if (looks_zero(at_infinity(pole * leading + equation.value, s))) {
        return pole;
      }
    }
  }
  throw not_smooth(equation);
}

/// The residual where x, the unknown at fixed z, is zero. The unknown at fixed r is not zero there
/// if it is a time derivative and the worldtube moves.
ex residual_without_unknown(const CompactEquation& equation, const GridCalculus& grid) {
  Jet slope = equation.unknown;
  slope.radial = 1;
  const GiNaC::exmap zeros{{grid.at_fixed_z(equation.unknown), 0}, {grid.at_fixed_z(slope), 0}};
  const ex offset = substitute(grid.chain_rule(equation.unknown), zeros);
  return equation.rest + equation.slope * substitute(grid.chain_rule(slope), zeros) +
         equation.value * offset + equation.conjugate * conj(offset);
}

}  // namespace

RadialForm radial_form(const CompactEquation& equation, const CompactSystem& system,
                       const GridCalculus& grid) {
  const ex s = system.s();
  RadialForm form;
  // d/ds is R d/dz, and s d/ds is z d/dz.
  ex leading = equation.slope * GridCalculus::radius();
  if (looks_zero(at_infinity(equation.slope, s))) {
    leading = slope_over_s(equation, s);
    form.pole = find_pole(equation, leading, s);
  }
  const ex forcing = grid.forcing(equation.source.field.name);
  form.source = (forcing - residual_without_unknown(equation, grid)) / leading;
  form.coupling = zero_if_it_looks_so(-equation.value / leading - form.pole);
  form.conjugate_coupling = zero_if_it_looks_so(-equation.conjugate / leading);

  form.definitions.push_back({s, grid.z() / GridCalculus::radius()});
  const ex all = GiNaC::lst{form.source, form.coupling, form.conjugate_coupling};
  for (const Jet& jet : system.calculus().jets_in(all)) {
    form.definitions.push_back({system.calculus().symbol(jet), grid.chain_rule(jet)});
  }
  return form;
}

Program lower(const RadialForm& form, const dsl::Equation& equation) {
  const bool real = equation.field.type.real;
  const std::string origin =
      fmt::format("the equation for {}, {}", equation.field.name, equation.where.label());
  Formulas formulas{{{form.source, real, "The source of " + origin}}, form.definitions};
  if (form.coupled()) {
    formulas.outputs.push_back(
        {form.coupling + form.conjugate_coupling, real, "Its coupling to the unknown"});
  }
  if (form.coupled() && !real) {
    formulas.outputs.push_back({GiNaC::I * (form.coupling - form.conjugate_coupling)});
  }
  return lower(formulas);
}

}  // namespace nullcone::codegen
