#pragma once

#include <string_view>

#include "nullcone/codegen/pipeline/specs.hpp"

namespace nullcone::codegen {

/// The name of the C function by which a compiled source hands over its KernelSet, unless the macro
/// NULLCONE_KERNEL_ENTRY gives another.
constexpr const char* kernel_entry = "nullcone_kernels";

/// The C++ source of the kernels. The same specs always give the same bytes.
std::string generate_kernel_source(const Specs& specs);

struct KernelHeader {
  std::string_view name;  ///< below nullcone/runtime/kernels
  std::string_view text;
};

/// The headers that the source includes.
const std::vector<KernelHeader>& kernel_headers();

}  // namespace nullcone::codegen
