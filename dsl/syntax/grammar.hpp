#pragma once

#include "nullcone/dsl/syntax/expression.hpp"

namespace nullcone::dsl {

/// Parses the longest expression at the start of `text`, and moves `text` past it. It recurses at
/// each bracket, so `text` must come from split_statements, which bounds their depth.
Expr parse_expression(Location& text);

/// The error for `text`, whose first token is not what was `expected`.
SpecError unexpected(Location text, const std::string& expected, const std::string& advice);

void check_name_length(const Location& name);

/// What to write instead, if a stray `token` is a habit from LaTeX or from another language.
std::optional<std::string> advice_on_habit(const Location& token);

/// The first word, number, quoted text or sign of `text`. It is empty at the end.
Location first_token(const Location& text);

}  // namespace nullcone::dsl
