#pragma once

#include "nullcone/testbeds/journal.hpp"
#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::testbeds {

/// Solves the Robinson-Trautman equation from Y_22 data of several strengths. Adds the solver's own
/// checks, the energy radiated and the paper's three figures. No evolution scheme takes part.
void study_strong_waves(int l_max, Journal& journal, results::Suite& suite);

}  // namespace nullcone::testbeds
