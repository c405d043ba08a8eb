#pragma once

#include "nullcone/dsl/equations/equations.hpp"
#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::testbeds {

/// Whether the damped modes that open appendix C solve the equations for Q and J, linearized about
/// flat space and frozen. `bondi` has the fields of the shipped equations.
results::Claim claim_on_dispersion(const dsl::Equations& bondi);

}  // namespace nullcone::testbeds
