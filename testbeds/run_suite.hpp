#pragma once

#include "nullcone/testbeds/suite.hpp"

namespace nullcone::testbeds {

/// Runs and times a suite. If it throws, the result is a failed suite that holds the message.
results::Suite run_suite(const NamedSuite& named, const SuiteContext& context);

}  // namespace nullcone::testbeds
