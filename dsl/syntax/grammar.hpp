#pragma once

#include "nullcone/dsl/syntax/expression.hpp"

namespace nullcone::dsl {

/// Parses the longest expression at the start of `text`, and moves `text` past it.
Expr parse_expression(Location& text);

/// The error for `text`, whose first token is not what was `expected`.
SpecError unexpected(Location text, const std::string& expected, const std::string& advice);

/// The first word, number, quoted text or sign of `text`. It is empty at the end.
Location first_token(const Location& text);

}  // namespace nullcone::dsl
