#pragma once

#include <string>

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::reports {

/// JUnit XML, with a test case for each check and for each suite that stopped or was skipped.
std::string junit_xml(const results::Report& report);

}  // namespace nullcone::reports
