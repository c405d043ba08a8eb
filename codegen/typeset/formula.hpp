#pragma once

#include "nullcone/codegen/typeset/math.hpp"
#include "nullcone/dsl/syntax/expression.hpp"

namespace nullcone::codegen {

/// An expression as the paper would print it. Beyond the language, dx, dq and ds are derivatives as
/// dr is, step(x) is a step of the grid, and f[n, i] has a time level above and a place below.
Math typeset(const dsl::Expr& expr);

/// Likewise, from the text of an expression or of a relation: "a = b", or "a ~ b" for "is about".
Math typeset(const std::string& text);

}  // namespace nullcone::codegen
