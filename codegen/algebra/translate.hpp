#pragma once

#include "nullcone/codegen/algebra/calculus.hpp"
#include "nullcone/dsl/equations/equations.hpp"

namespace nullcone::codegen {

/// Turns typed expressions into GiNaC's, with exact numbers and every derivative carried out.
class Translator {
 public:
  /// Gives the value of a call to a function that a scope declared.
  using Extension = std::function<ex(const dsl::Expr& node, Translator& translate)>;

  explicit Translator(Derivation derive, Extension extension = {});

  /// Gives a name a value, in place of its definition if it has one. An unbound name becomes the
  /// symbol of that name. Bind before translating.
  void bind(const std::string& name, const ex& value) { values_[name] = value; }
  void drop(const dsl::DroppedTerms& terms);

  ex operator()(const dsl::Expr& expr);

 private:
  ex translate(const dsl::Expr& expr);
  ex call(const dsl::Expr& expr);

  Derivation derive_;
  Extension extension_;
  std::map<std::string, ex> values_;
  std::map<dsl::Expr, ex> done_;
};

/// A calculus in r, or in another radial coordinate, that has the fields of `equations`.
Calculus field_calculus(const dsl::Equations& equations, const std::string& radial_name = "r");

}  // namespace nullcone::codegen
