#pragma once

#include <map>
#include <string>
#include <vector>

#include "nullcone/testbeds/journal.hpp"
#include "nullcone/testbeds/results/results.hpp"
#include "nullcone/testbeds/system.hpp"

namespace nullcone::testbeds {

enum class Level { quick, standard, paper };

struct SuiteContext {
  const System& system;
  Level level;
  Journal& journal;
  std::map<std::string, double> constants = {};  ///< that the user gave, by name
};

/// suites/robinson_trautman.cpp defines `results::Suite robinson_trautman_suite(const
/// SuiteContext&)`.
struct NamedSuite {
  std::string name;
  results::Suite (*run)(const SuiteContext& context);
};

std::vector<NamedSuite> suites();

}  // namespace nullcone::testbeds
