#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace nullcone::tests {

struct Outcome {
  int status = 0;  ///< 128 plus the signal's number, if one ended the process
  std::string out;
  std::string err;
};

/// Runs a bash script in `folder`, with the built `nullcone` first on the PATH. The `arguments` are
/// its $1, $2 and so on.
Outcome run_script(const std::string& script, const std::filesystem::path& folder = ".",
                   const std::vector<std::string>& arguments = {});

Outcome run_nullcone(const std::vector<std::string>& arguments,
                     const std::filesystem::path& folder = ".");

}  // namespace nullcone::tests
