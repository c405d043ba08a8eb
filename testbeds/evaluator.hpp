#pragma once

#include <span>
#include <variant>
#include <vector>

#include "nullcone/codegen/arithmetic/program.hpp"
#include "nullcone/runtime/sphere/ray.hpp"

namespace nullcone::testbeds {

/// Runs formulas over arrays of points, with no compiler and a few times slower than a kernel.
/// Once made it uses no GiNaC, and may be called from several threads. It threads long calls
/// itself.
class Evaluator {
 public:
  using Complex = runtime::Complex;
  /// One value for all points, which a uniform input must be, or a value for each.
  using Input = std::variant<Complex, std::span<const double>, std::span<const Complex>>;

  explicit Evaluator(const codegen::Formulas& formulas);

  /// The symbols that `evaluate` needs, in order.
  const std::vector<codegen::ex>& inputs() const { return inputs_; }

  /// Fills one array for each output. Their common size is the number of points.
  void evaluate(std::span<const Input> inputs, std::span<const std::span<Complex>> outputs) const;

 private:
  /// An operation whose operands and result are slots of a small workspace.
  struct Step {
    codegen::Operation operation;
    int target = 0;
  };

  std::vector<codegen::ex> inputs_;
  std::vector<Step> uniform_steps_;
  std::vector<Step> steps_;
  std::vector<codegen::Result> results_;
  int slots_ = 0;
};

}  // namespace nullcone::testbeds
