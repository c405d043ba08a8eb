#pragma once

#include <string>

#include "nullcone/codegen/finite_difference/radial_stencils.hpp"

namespace nullcone::codegen {

/// The C++ functions of one cell: `name`, which hands a kernels::MarchBlock and the cell's inputs
/// to the function `kernel_name`, and the one that makes its sums.
std::string cell_functions(const std::string& name, const std::string& kernel_name,
                           const RadialStencils& stencils, const ChainRule& chain);

}  // namespace nullcone::codegen
