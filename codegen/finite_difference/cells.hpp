#pragma once

// Which stencil stands for each derivative, at each step of the radial march.

#include <string>
#include <vector>

#include "nullcone/codegen/finite_difference/stencil_weights.hpp"

namespace nullcone::codegen {

/// A field, or a derivative of it by u and x, that a formula needs at the centre of each cell.
struct CellInput {
  std::string field;
  dsl::GridDerivative derivative;
  bool implicit = false;  ///< whether its stencil may hold the unknown

  auto operator<=>(const CellInput&) const = default;
};

enum class Level { old_cone, new_cone, unknown };

struct CellSample {
  Level level = Level::new_cone;
  int shell = 0;  ///< from the step of the march, as kernels::MarchShell counts it
  StepMonomial weight;
  ex factor = 1;  ///< of the weight: a function of x and R

  ex full_weight() const { return factor * weight.value(); }
};

struct CellStencil {
  const dsl::Stencil* stencil = nullptr;
  std::vector<CellSample> samples;
};

/// The stencils of a run of steps.
struct Cell {
  int first_step = 0;  ///< if negative, counted from the end: -1 is the step at infinity
  const dsl::MarchRule* rule = nullptr;
  int centre = 0;                     ///< in half cells from x_i, at step i
  std::vector<CellStencil> stencils;  ///< one for each input
};

/// From the worldtube outwards.
struct Cells {
  std::vector<Cell> all;

  /// The one that repeats, between those at the two ends.
  const Cell& interior() const;
  std::size_t interior_place() const { return &interior() - all.data(); }
  int fewest_radial_points() const;
};

/// For the equation of `field`, or for the step limit if that is empty. Throws a SpecError if at
/// some step no stencil of the scheme fits an input.
Cells choose_cells(const dsl::Equations& equations, const dsl::FiniteDifferenceScheme& scheme,
                   const std::string& field, const std::vector<CellInput>& inputs);

/// Whether, at any step of its own field's equation, the stencil for `input` holds the unknown.
bool reaches_unknown(const dsl::Equations& equations, const dsl::FiniteDifferenceScheme& scheme,
                     const CellInput& input);

}  // namespace nullcone::codegen
