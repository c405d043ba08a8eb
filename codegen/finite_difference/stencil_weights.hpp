#pragma once

#include <map>
#include <optional>
#include <vector>

#include "nullcone/codegen/algebra/symbols.hpp"
#include "nullcone/dsl/finite_difference/scheme.hpp"

namespace nullcone::codegen {

/// The steps of the grid. Their symbols are named "step du", and so on.
ex step_du();
ex step_dx();
ex step_dq();

/// coefficient du^du_power dx^dx_power dq^dq_power.
struct StepMonomial {
  GiNaC::numeric coefficient;
  int du_power = 0;
  int dx_power = 0;
  int dq_power = 0;

  int order() const { return du_power + dx_power + dq_power; }
  ex value() const;
};

struct WeightedPoint {
  dsl::GridOffset offset;
  StepMonomial weight;
};

/// The stencil's terms, in a fixed order. A point whose weight is a sum comes once for each term.
/// Throws a SpecError unless the formula is linear, with rational weights in powers of the steps.
std::vector<WeightedPoint> stencil_weights(const dsl::Stencil& stencil);

struct ErrorTerm {
  StepMonomial weight;
  dsl::GridDerivative derivative;
};

/// The terms of lowest order in the Taylor series of a stencil less what it claims to approximate,
/// when all steps shrink together. There are none if it is exact.
std::vector<ErrorTerm> leading_error(const dsl::Stencil& stencil);

/// The weight of each ray along one axis of a patch, by its offset.
using AngularWeights = std::map<int, ex>;

/// Those of dq^order d^order/dq^order. A derivative with no stencil of its own in the scheme's
/// `eth` statement is composed of lower ones.
AngularWeights angular_weights(const dsl::FiniteDifferenceScheme& scheme, int order);

/// Those of what the scheme's dissipation takes from a value in one step, along one axis.
AngularWeights dissipation_weights(const dsl::FiniteDifferenceScheme& scheme);

}  // namespace nullcone::codegen
