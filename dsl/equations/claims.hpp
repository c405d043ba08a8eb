#pragma once

#include <string>
#include <vector>

#include "nullcone/dsl/syntax/statement.hpp"

namespace nullcone::dsl {

struct Equations;

struct Claims {};

/// The words that start the statements below.
const std::vector<std::string>& claim_keywords();

/// Reads these statements, once the fields, definitions and equations are all known.
Claims read_claims(const std::vector<Statement>& statements, const Equations& equations);

}  // namespace nullcone::dsl
