#pragma once

#include "nullcone/codegen/algebra/compact.hpp"

namespace nullcone::codegen {

/// The term in s^0 of `e`, which is written in the calculus's radial coordinate s = 1/r. In the
/// result, a jet of radial order k stands for the coefficient of s^k. Throws a SpecError at `where`
/// if `e` is no power series in s.
ex term_at_infinity(const ex& e, const Calculus& calculus, const dsl::Location& where);

}  // namespace nullcone::codegen
