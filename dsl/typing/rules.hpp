#pragma once

#include <string>
#include <vector>

#include "nullcone/dsl/syntax/expression.hpp"

namespace nullcone::dsl {

/// The functions of one argument that every scope has.
const std::vector<std::string>& builtin_functions();

bool is_derivative(const Node& node);
/// Whether a typed expression is made of numbers alone, and is zero.
bool is_literal_zero(const Expr& expr);

/// Finds the type of an operation or a built-in call whose operands are typed.
void infer_type(Node& node);

/// Gives a type that is known from elsewhere to a name or a call.
void impose_type(Node& node, Type type);

}  // namespace nullcone::dsl
