#pragma once

#include "nullcone/dsl/syntax/expression.hpp"

namespace nullcone::dsl {

/// Finds the extent of a node from its operands', and throws if it is past a limit.
void measure_extent(Node& node);

/// The number of monomials in the nth power of a sum of `terms`.
double multinomial_size(double terms, double n);

/// Throws if what stands at `where` has too many `monomials` to be multiplied out.
void require_expandable(double monomials, const Location& where);

}  // namespace nullcone::dsl
