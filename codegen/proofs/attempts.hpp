#pragma once

#include "nullcone/codegen/proofs/exact/algebra.hpp"
#include "nullcone/codegen/proofs/proof.hpp"

namespace nullcone::codegen {

/// Runs proofs within a bound on the work of each and of all, so that no spec can hang the prover.
class Attempts {
 public:
  /// `fault` returns what is wrong with the claim, or nothing if it holds. A claim that cannot be
  /// decided fails.
  Proof run(Proof claim, ExactAlgebra& algebra, const std::function<std::string()>& fault);

 private:
  std::size_t spent_ = 0;
};

/// Nothing if `e` vanishes. Otherwise `lead`, and then the shortest text of `e` that is known.
std::string unless_zero(ExactAlgebra& algebra, const ex& e, const std::string& lead);

/// Likewise, for the `rest` that is left of the equation for `name`.
std::string unless_solved(ExactAlgebra& algebra, const ex& rest, const std::string& name);

/// A residual in the language's notation, cut short if it would fill the screen.
std::string residual_text(const ExactAlgebra& algebra, const Polynomial& residual);

}  // namespace nullcone::codegen
