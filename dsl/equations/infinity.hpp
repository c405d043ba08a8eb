#pragma once

#include <string>
#include <vector>

#include "nullcone/dsl/syntax/statement.hpp"

namespace nullcone::dsl {

struct Equations;

struct Infinity {};

/// The words that start the statements below.
const std::vector<std::string>& infinity_keywords();

/// Reads these statements, once the fields, definitions and equations are all known.
Infinity read_infinity(const std::vector<Statement>& statements, const Equations& equations);

}  // namespace nullcone::dsl
