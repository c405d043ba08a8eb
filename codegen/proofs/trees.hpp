#pragma once

#include <vector>

#include "nullcone/dsl/syntax/expression.hpp"

namespace nullcone::codegen {

/// Every node of these expressions and of the definitions that they use, once, operands first.
std::vector<dsl::Expr> nodes_of(const std::vector<dsl::Expr>& roots);

/// The terms as they were typed, innermost first: those of each sum, less their signs, and each
/// root or definition that is no sum.
std::vector<dsl::Expr> typed_terms(const std::vector<dsl::Expr>& roots);

/// `expr` with `replacement` for the node `target`. The nodes above it keep their types.
dsl::Expr replaced(const dsl::Expr& expr, const dsl::Expr& target, const dsl::Expr& replacement);

}  // namespace nullcone::codegen
