#pragma once

#include "nullcone/codegen/finite_difference/angular_stencils.hpp"
#include "nullcone/codegen/finite_difference/discrete_system.hpp"

namespace nullcone::codegen {

/// A plane that the runtime fills with radial stencils before it calls a kernel.
struct KernelInput {
  Plane plane;
  std::string field;     ///< or the chain rule's name for R
  bool is_rate = false;  ///< of R: whether this is du(R)
  int first_plane = 0;   ///< of its real part, among the planes of real numbers
  int reach = 0;
  std::vector<std::vector<CellSample>> samples = {};  ///< for each of the formula's cells
};

/// What a kernel computes on each ray, and from what.
struct PointKernel {
  std::vector<KernelInput> inputs;
  int plane_count = 0;
  Program program;
  /// For each of the program's inputs that is a plane's value, where it is read.
  std::map<ex, PlanePoint, GiNaC::ex_is_less> points;
};

/// The weight of the unknown in an input. It varies from cell to cell.
ex unknown_weight(std::size_t input);

/// What the residual must equal.
ex forcing_symbol(bool real);

/// Applies the angular stencils to an equation, and solves it for its unknown.
PointKernel solve_equation(const DiscreteSystem& system, const DiscreteEquation& equation);

PointKernel evaluate_inverse_step(const DiscreteSystem& system);

}  // namespace nullcone::codegen
