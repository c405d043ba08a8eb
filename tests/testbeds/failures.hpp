#pragma once

#include <string>

#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::testbeds {

/// The checks that failed, with their values. It is empty only if some were made and all passed.
inline std::string failures(const results::Suite& suite) {
  std::string names;
  for (const results::Check& check : suite.checks) {
    names += check.passed() ? "" : check.name + " = " + std::to_string(check.value) + "; ";
  }
  return suite.checks.empty() ? "no checks" : names;
}

}  // namespace nullcone::testbeds
