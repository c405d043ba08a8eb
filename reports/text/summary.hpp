#pragma once

#include <string>

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::reports {

/// As in "Passed: 12 checks held" or "Failed: 2 of 12 checks failed".
std::string verdict_text(const results::Report& report);

/// For a terminal: each suite with its checks, then the verdict.
std::string summary_text(const results::Report& report);

}  // namespace nullcone::reports
