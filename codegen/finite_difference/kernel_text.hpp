#pragma once

#include <string>

#include "nullcone/codegen/finite_difference/point_kernel.hpp"

namespace nullcone::codegen {

/// The C++ function that applies `kernel` to a kernels::MarchBlock.
std::string kernel_function(const std::string& name, const PointKernel& kernel,
                            const ChainRule& chain);

/// The C++ function of x and R that returns `value`.
std::string scalar_function(const std::string& name, const ex& value, const ChainRule& chain);

}  // namespace nullcone::codegen
