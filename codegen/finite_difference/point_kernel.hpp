#pragma once

#include "nullcone/codegen/finite_difference/angular_stencils.hpp"
#include "nullcone/codegen/finite_difference/discrete_system.hpp"

namespace nullcone::codegen {

/// What a kernel reads: a field, or R by the chain rule's name for it, or du(R).
struct Source {
  std::string field;
  bool is_rate = false;

  auto operator<=>(const Source&) const = default;
};

/// The weight of each shell, by its level and its place from the step.
using ShellWeights = std::map<std::pair<Level, int>, ex>;

/// A source, or one of its derivatives in u and x, at the centre of a cell.
struct KernelInput {
  std::string name;
  Source source;
  dsl::Type type = {};
  std::vector<std::vector<CellSample>> samples = {};  ///< for each of the formula's cells
  std::vector<const dsl::Stencil*> stencils = {};     ///< likewise, if they come from the spec
  std::string note = {};                              ///< on what was merged into it, or it into
  int reach = 0;
  bool merged = false;    ///< into another input
  bool weighted = false;  ///< whether the kernel multiplies it by its `input_weight`

  /// The totals of a cell's samples. The unknown has none.
  ShellWeights known_weights(std::size_t cell) const;
};

/// What a kernel computes on each ray, and from what.
struct PointKernel {
  std::vector<KernelInput> inputs;
  Program program;
  /// For each of the program's inputs that is a plane's value, where it is read.
  std::map<ex, PlanePoint, GiNaC::ex_is_less> points;

  /// Of its angular stencils, in rays.
  int reach() const;
};

/// The numbers that are the same all over a shell. R is one only where it is constant.
std::vector<ex> block_scalars(const ChainRule& chain);

/// The weights in an input of the unknown and of the rest. They vary from cell to cell.
ex unknown_weight(std::size_t input);
ex input_weight(std::size_t input);

/// What the residual must equal.
ex forcing_symbol(bool real);

/// Applies the angular stencils to an equation, and solves it for its unknown.
PointKernel solve_equation(const DiscreteSystem& system, const DiscreteEquation& equation);

PointKernel evaluate_inverse_step(const DiscreteSystem& system);

}  // namespace nullcone::codegen
