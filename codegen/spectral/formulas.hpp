#pragma once

#include "nullcone/codegen/algebra/symbols.hpp"
#include "nullcone/dsl/spectral/scheme.hpp"

namespace nullcone::codegen {

/// A scheme's formula, with exact numbers and the real symbols of its names.
ex scheme_formula(const dsl::Expr& formula);

/// z = R/r as a function of x. Throws a SpecError unless it is free of R, and falls from 1 at x = 0
/// to a simple zero at x = 1.
ex compactification(const dsl::SpectralScheme& scheme);

/// A stepper's entries as exact numbers.
struct ExactTableau {
  explicit ExactTableau(const dsl::Stepper& stepper);

  std::vector<ex> times;
  std::vector<std::vector<ex>> weights;  ///< of each stage, for those before it
  std::vector<ex> solution;
  std::vector<ex> estimate;
};

}  // namespace nullcone::codegen
