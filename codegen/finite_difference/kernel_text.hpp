#pragma once

#include <string>

#include "nullcone/codegen/finite_difference/point_kernel.hpp"

namespace nullcone::codegen {

/// The C++ function that applies `kernel` to a kernels::MarchBlock.
std::string kernel_function(const std::string& name, const PointKernel& kernel,
                            const ChainRule& chain);

/// The C++ function `radius_ratio`, which gives R/r at x.
std::string radius_ratio_function(const ChainRule& chain);

}  // namespace nullcone::codegen
