#pragma once

#include "nullcone/codegen/finite_difference/cells.hpp"
#include "nullcone/codegen/finite_difference/chain_rule.hpp"

namespace nullcone::codegen {

/// A symbol of a discrete formula: the angular derivatives in `jet` of one input.
struct Operand {
  ex symbol;  ///< that of the jet, or a primed twin of it in the terms that are linear in the field
  Jet jet;
  std::size_t input = 0;
};

/// An expression at the centre of a cell, with the stencil that stands for each of its operands.
struct DiscreteFormula {
  /// In x, R and its jets, the operands and their conjugates, and the chain rule's definitions.
  ex value;
  std::vector<Operand> operands;
  std::vector<CellInput> inputs;
  Cells cells;
};

struct DiscreteEquation {
  const CompactEquation* compact = nullptr;
  ex continuous;             ///< the compact residual, in x
  DiscreteFormula residual;  ///< linear in the operands whose inputs are implicit

  const dsl::Field& field() const { return compact->source.field; }
  bool evolved() const { return compact->source.kind == dsl::EquationKind::evolution; }
};

/// The equations under a finite-difference scheme. The arguments must outlive it.
class DiscreteSystem {
 public:
  DiscreteSystem(const dsl::Equations& equations, const CompactSystem& system,
                 const dsl::FiniteDifferenceScheme& scheme, Radius radius);

  const dsl::FiniteDifferenceScheme& scheme() const { return scheme_; }
  const ChainRule& chain_rule() const { return chain_; }
  /// In the order of integration.
  const std::vector<DiscreteEquation>& equations() const { return discrete_; }
  /// One over the longest stable time step. It may hold the steps and `conformal_factor`.
  const DiscreteFormula& inverse_step() const { return inverse_step_; }

 private:
  DiscreteEquation discretize(const CompactEquation& compact);
  std::vector<Jet> field_jets(const ex& e) const;
  bool is_linear(const ex& e, const std::vector<Jet>& jets) const;
  DiscreteFormula place(const ex& value, const std::string& field, const std::vector<Jet>& implicit,
                        const std::vector<Jet>& twinned) const;
  ex step_limit() const;

  const dsl::Equations& equations_;
  const dsl::FiniteDifferenceScheme& scheme_;
  ChainRule chain_;
  std::vector<DiscreteEquation> discrete_;
  DiscreteFormula inverse_step_;
};

/// P = 1 + q^2 + p^2.
ex conformal_factor();

}  // namespace nullcone::codegen
