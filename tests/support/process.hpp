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

/// `text` as one word of a shell command.
std::string shell_word(const std::string& text);

/// Runs a bash script in `folder`, with the built `nullcone` first on the PATH.
Outcome run_script(const std::string& script, const std::filesystem::path& folder = ".");

Outcome run_nullcone(const std::vector<std::string>& arguments,
                     const std::filesystem::path& folder = ".");

}  // namespace nullcone::tests
