#pragma once

#include "nullcone/codegen/finite_difference/point_kernel.hpp"

namespace nullcone::codegen {

/// What becomes a kernels::MarchShell.
struct SourceShell {
  Source source;
  Level level = Level::new_cone;
  int shell = 0;

  bool operator==(const SourceShell&) const = default;
};

/// What becomes a kernels::MarchInput. One that was merged has neither a shell nor sums.
struct StencilInput {
  std::string description;
  bool real = false;
  std::optional<std::size_t> shell = {};      ///< if it is a multiple of one shell
  std::optional<std::size_t> first_sum = {};  ///< else the first of its planes among the sums
  ex weight = 1;
  ex unknown_weight = 0;
};

/// The sums over the shells of one source, which are made together so that each shell is read once.
/// The real and the imaginary planes take the same real arithmetic.
struct SourceSums {
  int parts = 1;
  Program program;
  std::map<ex, std::size_t, GiNaC::ex_is_less> shells;  ///< for each input of the program
  std::vector<std::size_t> first_sums;                  ///< for each of its results
};

/// How the inputs of a kernel come from the shells, in one of its cells.
struct RadialStencils {
  std::vector<SourceShell> shells;
  std::vector<StencilInput> inputs;
  std::vector<SourceSums> sums;
  std::size_t sum_count = 0;  ///< of planes

  /// At each point.
  int operations() const;
};

RadialStencils radial_stencils(const PointKernel& kernel, std::size_t cell, const ChainRule& chain);

}  // namespace nullcone::codegen
