#pragma once

#include <algorithm>

#include "nullcone/cli/command.hpp"
#include "nullcone/testbeds/suite.hpp"

namespace nullcone::cli {

/// In the order of testbeds::Level.
inline const std::vector<std::string> level_names = {"quick", "standard", "paper"};

inline Option level_option(std::string& name) {
  return {"--level", &name, "How fine the grids are (default: standard)", "LEVEL", level_names};
}

inline testbeds::Level level_named(const std::string& name) {
  return static_cast<testbeds::Level>(std::ranges::find(level_names, name) - level_names.begin());
}

}  // namespace nullcone::cli
