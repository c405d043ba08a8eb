#pragma once

#include "nullcone/codegen/proofs/spacetime.hpp"

namespace nullcone::codegen {

/// Says what is wrong with an equation whose left side minus right side exceeds its claim by
/// `residual`. The first line gives the residual, with the spec's named terms where they fit. A
/// second names the one typed term whose factor would mend it, if there is such a term.
std::string diagnose(Spacetime& spacetime, const dsl::Equation& equation,
                     const Polynomial& residual);

}  // namespace nullcone::codegen
