#pragma once

#include "nullcone/codegen/solutions/translated_solution.hpp"
#include "nullcone/runtime/sphere/modes.hpp"
#include "nullcone/testbeds/evaluator.hpp"

namespace nullcone::testbeds {

using runtime::Complex;
using Values = std::vector<Complex>;

/// The modes of a solution's functions at one time, by name.
using FunctionModes = std::map<std::string, runtime::Modes>;

/// A sphere of points on the cone u.
struct Place {
  double u = 0;
  std::span<const runtime::Ray> rays;
  std::span<const double> inverse_radius = {};  ///< on each ray; with none, infinity
};

/// The symbol 1/r.
codegen::ex inverse_radius_symbol();

/// Expressions of a translated solution, with 1/r in place of r, ready to evaluate. It keeps what
/// depends on the rays alone from one call to the next, so each thread needs its own copy.
class SolutionFormulas {
 public:
  SolutionFormulas(const codegen::TranslatedSolution& solution, codegen::Formulas formulas);

  /// Fills one array for each output.
  void evaluate(const Place& place, const FunctionModes& functions,
                std::span<const std::span<Complex>> outputs) const;
  /// For a single output.
  Values operator()(const Place& place, const FunctionModes& functions = {}) const;

 private:
  enum class Source { time, inverse_radius, direction, dyad, harmonic, function };

  struct Input {
    Source source;
    int axis = 0;
    codegen::Jet jet = {};
  };

  Input identify(const codegen::Calculus& calculus, const codegen::ex& symbol) const;
  void adopt(std::span<const runtime::Ray> rays) const;
  void evaluate_jets(Source source, const FunctionModes& modes) const;

  Evaluator evaluator_;
  FunctionModes harmonics_;
  std::vector<Input> inputs_;
  mutable std::vector<runtime::Ray> rays_;
  mutable std::vector<Values> arrays_;  ///< of each input, on those rays
};

/// `e`, an expression in r, as one in 1/r that can be evaluated at infinity. Throws a SpecError at
/// `where` if it is not finite there.
codegen::ex regular_at_infinity(const codegen::ex& e, const dsl::Location& where);

/// An expression of the solution's spec, such as a `let` or the rule for a du.
SolutionFormulas formula_of(const codegen::TranslatedSolution& solution, const dsl::Expr& expr);

}  // namespace nullcone::testbeds
