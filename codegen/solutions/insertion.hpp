#pragma once

#include "nullcone/codegen/algebra/calculus.hpp"
#include "nullcone/codegen/arithmetic/program.hpp"

namespace nullcone::codegen {

/// As Calculus::replace_fields, for formulas that are to be evaluated: each jet is computed once.
/// `values` must give every field that the outputs hold.
Formulas insert_fields(const Calculus& calculus, std::vector<Output> outputs,
                       const std::map<std::string, ex>& values, const Derivation& derive);

}  // namespace nullcone::codegen
