#pragma once

#include <vector>

#include "nullcone/dsl/equations/equations.hpp"

namespace nullcone::dsl {

/// Throws if an equation uses a field, or its time derivative, before the march has it.
void check_march_order(const std::vector<Equation>& equations);

}  // namespace nullcone::dsl
