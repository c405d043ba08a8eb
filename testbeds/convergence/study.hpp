#pragma once

#include "nullcone/testbeds/convergence/ladder.hpp"
#include "nullcone/testbeds/convergence/norms.hpp"
#include "nullcone/testbeds/solutions/exact_solution.hpp"

namespace nullcone::testbeds {

/// A solution to evolve on a ladder of grids, and to compare with its exact values at the end.
struct Study {
  std::string name;  ///< starts the name of each check
  std::string title;
  dsl::Solution solution;
  std::vector<Grid> grids;

  /// How far the order of an evolved field may be from the scheme's.
  double leeway = wide_leeway;
  /// How far the order of another field may fall short. With none it is only reported.
  std::optional<double> shortfall = {};
};

/// Runs the study, and adds its ladders, its checks and a map of its error. A solution that claims
/// to solve nothing is forced. Returns the first evolved field's orders on the whole grid.
std::vector<double> add_study(results::Suite& suite, const SuiteContext& context,
                              const Study& study);

/// Where the cells change shape along a ladder, the scheme's own time step does not keep in
/// proportion to the radial spacing. Then this gives the number of steps, in unit time and for each
/// radial cell, that is enough on every grid.
std::optional<double> common_step_rate(const System& system, ExactSolution& solution,
                                       const std::vector<Grid>& grids);

/// Whether the solution can test this system. If not, notes why in the suite.
///
/// It cannot if it needs a dropped term, or if it does not solve equations that make no claim to be
/// Einstein's. Equations that do make that claim are held to it.
bool admit(results::Suite& suite, const System& system, const dsl::Solution& solution);

/// Marks a suite that has admitted no solution as skipped.
results::Suite concluded(results::Suite suite);

/// The largest size of a stored field with spin at the solution's start, or else of an evolved one.
double asymmetry(const ExactSolution& solution);

/// The error that rounding, and the terms that a linear solution leaves out, can account for.
double error_floor(const ExactSolution& solution);

}  // namespace nullcone::testbeds
