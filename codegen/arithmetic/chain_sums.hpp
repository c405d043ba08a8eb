#pragma once

#include "nullcone/codegen/arithmetic/program.hpp"

namespace nullcone::codegen {

/// Regroups each sum of sums as one running total, with the same number of operations. A compiler
/// can then fuse every product in it but the first: (a b - c d) + e takes three instructions, and
/// e + a b - c d takes two.
Program chain_sums(const Program& program);

}  // namespace nullcone::codegen
