#pragma once

#include "nullcone/testbeds/suite.hpp"

namespace nullcone::testbeds {

/// The paper's test: weak waves from a worldtube at R = 3 must leave J zero at infinity.
void study_weak_worldtube(const SuiteContext& context, results::Suite& suite);

/// The news from a nonlinear worldtube against the exact one, with and without the nonlinear terms.
void study_strong_worldtube(const SuiteContext& context, results::Suite& suite);

}  // namespace nullcone::testbeds
