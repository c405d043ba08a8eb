#pragma once

#include "nullcone/codegen/finite_difference/angular_stencils.hpp"
#include "nullcone/codegen/finite_difference/discrete_system.hpp"

namespace nullcone::codegen {

/// What becomes a kernels::MarchInput.
struct KernelInput {
  std::string name;
  std::string field;     ///< or the chain rule's name for R
  bool is_rate = false;  ///< of R: whether this is du(R)
  dsl::Type type = {};
  std::vector<std::vector<CellSample>> samples = {};  ///< for each of the formula's cells
  std::vector<const dsl::Stencil*> stencils = {};     ///< likewise, if they come from the spec
  std::string note = {};                              ///< on what was merged into it, or it into
  int reach = 0;
  std::size_t first_term = 0;
  std::size_t term_count = 0;
};

/// What a kernel computes on each ray, and from what.
struct PointKernel {
  std::vector<KernelInput> inputs;
  std::size_t term_count = 0;
  std::vector<ex> factors;  ///< functions of x and R, by which merged inputs are weighted
  Program program;
  /// For each of the program's inputs that is a plane's value, where it is read.
  std::map<ex, PlanePoint, GiNaC::ex_is_less> points;
};

/// The weight of the unknown in an input. It varies from cell to cell.
ex unknown_weight(std::size_t input);

ex term_weight(std::size_t term);

/// What the residual must equal.
ex forcing_symbol(bool real);

/// Applies the angular stencils to an equation, and solves it for its unknown.
PointKernel solve_equation(const DiscreteSystem& system, const DiscreteEquation& equation);

PointKernel evaluate_inverse_step(const DiscreteSystem& system);

}  // namespace nullcone::codegen
