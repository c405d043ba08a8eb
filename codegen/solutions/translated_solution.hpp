#pragma once

#include "nullcone/codegen/algebra/bounds.hpp"
#include "nullcone/codegen/algebra/translate.hpp"
#include "nullcone/dsl/solutions/solution.hpp"

namespace nullcone::codegen {

enum class Parameters { symbolic, numeric };

/// A solution spec as expressions in u, r, nx, ny, nz, their dyad, and the jets of its harmonics
/// and functions. Those jets are independent: none has a du, and none of a harmonic has both an eth
/// and an ethb. Everything here throws a SpecError for a fault in the spec.
class TranslatedSolution {
 public:
  /// A symbolic parameter is the real symbol of its name.
  TranslatedSolution(dsl::Solution spec, Parameters parameters);
  TranslatedSolution(const TranslatedSolution&) = delete;
  TranslatedSolution& operator=(const TranslatedSolution&) = delete;

  const dsl::Solution& spec() const { return spec_; }
  /// Its fields are the harmonics and the functions.
  const Calculus& calculus() const { return calculus_; }

  /// Differentiates by the rules that the harmonics and functions obey.
  ex derive(Derivative derivative, const ex& e) const;
  Derivation derivation() const;

  /// Translates any expression of the spec.
  ex operator()(const dsl::Expr& expr) const { return translate_(expr); }
  ex radius() const;
  /// The value of every field of `equations`.
  std::map<std::string, ex> fields(const dsl::Equations& equations) const;

 private:
  ex call(const dsl::Expr& node, Translator& translate) const;
  ex unroll(const dsl::Recurrence& recurrence) const;
  ex other_field(const dsl::Field& field, int place) const;
  std::optional<ex> reduced(const ex& symbol) const;

  dsl::Solution spec_;
  Calculus calculus_;
  std::map<std::string, ex> rates_;
  mutable Translator translate_;
};

}  // namespace nullcone::codegen
