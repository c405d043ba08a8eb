#pragma once

#include "nullcone/dsl/equations/claim_scope.hpp"

namespace nullcone::dsl {

/// Reads what follows the word `background`.
Background read_background(Statement& statement, ClaimScope scope);

/// Reads what follows the word `theorem`.
Theorem read_theorem(Statement& statement, ClaimScope scope,
                     const std::optional<Background>& background);

}  // namespace nullcone::dsl
