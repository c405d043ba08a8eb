#pragma once

#include "nullcone/cli/spec_options.hpp"

namespace nullcone::cli {

/// The specs under the scheme that was given, or else under each shipped scheme.
inline std::vector<codegen::Specs> specs_of_each_scheme(SpecArguments arguments) {
  if (!arguments.scheme.empty()) {
    return {arguments.specs()};
  }
  std::vector<codegen::Specs> all;
  for (const char* shipped : {"parallelogram", "spectral"}) {
    arguments.scheme = shipped;
    all.push_back(arguments.specs());
  }
  return all;
}

}  // namespace nullcone::cli
