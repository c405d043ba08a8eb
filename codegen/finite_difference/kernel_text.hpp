#pragma once

#include <string>

#include "nullcone/codegen/finite_difference/point_kernel.hpp"

namespace nullcone::codegen {

/// The C++ function that applies `kernel` to a kernels::MarchBlock, given a cell's inputs and sums.
std::string kernel_function(const std::string& name, const PointKernel& kernel,
                            const ChainRule& chain);

/// The member of a kernels::MarchBlock that holds one of the `block_scalars`.
std::string block_scalar(const ex& symbol, const ChainRule& chain);

}  // namespace nullcone::codegen
