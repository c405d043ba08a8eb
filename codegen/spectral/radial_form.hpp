#pragma once

#include "nullcone/codegen/arithmetic/program.hpp"
#include "nullcone/codegen/spectral/grid_calculus.hpp"

namespace nullcone::codegen {

/// An equation solved for the radial operator on its unknown x, as kernels::SpectralEquation has
/// it.
struct RadialForm {
  int pole = 0;
  ex source;
  ex coupling;            ///< the factor of x
  ex conjugate_coupling;  ///< the factor of conj(x)
  /// 1/r and the derivatives at fixed r that those three hold, in terms of the grid's.
  std::vector<Definition> definitions;

  bool coupled() const { return !coupling.is_zero() || !conjugate_coupling.is_zero(); }
};

/// Throws a SpecError if the equation's solutions are not smooth at infinity.
RadialForm radial_form(const CompactEquation& equation, const CompactSystem& system,
                       const GridCalculus& grid);

/// The source and the coupling as real arithmetic. A coupled form has, after the source, the
/// coupling's effect on x = 1 and, for a complex field, on x = i.
Program lower(const RadialForm& form, const dsl::Equation& equation);

}  // namespace nullcone::codegen
