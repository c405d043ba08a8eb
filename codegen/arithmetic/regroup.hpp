#pragma once

#include "nullcone/codegen/arithmetic/program.hpp"

namespace nullcone::codegen {

/// The same results, to rounding, in fewer instructions.
///
/// Uniform factors are carried outwards until they meet, so (a x)(b y) + (a z)(b w) becomes
/// (a b)(x y + z w). And each sum of sums becomes one running total, so that a compiler can fuse
/// every product in it but the first: (a b - c d) + e takes three instructions, and e + a b - c d
/// takes two.
Program regroup(const Program& program);

}  // namespace nullcone::codegen
