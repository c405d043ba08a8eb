#pragma once

#include "nullcone/testbeds/comparison/subject.hpp"

namespace nullcone::testbeds {

/// Evolves the subject with the system's nonlinear terms and without them, and reports what
/// dropping them does to the news. Throws InputError if the equations have no such term.
results::Suite compare_systems(const System& system, const Subject& subject, Journal& journal);

}  // namespace nullcone::testbeds
