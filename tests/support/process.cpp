#include "nullcone/tests/support/process.hpp"

#include <sys/wait.h>

#include <cstdlib>

#include "nullcone/tests/support/files.hpp"

namespace nullcone::tests {

std::string shell_word(const std::string& text) {
  std::string word = "'";
  for (const char letter : text) {
    word += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  }
  return word + "'";
}

Outcome run_script(const std::string& script, const std::filesystem::path& folder) {
  const Scratch scratch;
  const std::string command = "cd " + shell_word(folder) +
                              " && PATH=" + shell_word(binary_folder()) + ":\"$PATH\" bash " +
                              shell_word(scratch.write("script", script)) + " </dev/null >" +
                              shell_word(scratch / "out") + " 2>" + shell_word(scratch / "err");
  const int status = std::system(command.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          read_file(scratch / "out"), read_file(scratch / "err")};
}

Outcome run_nullcone(const std::vector<std::string>& arguments,
                     const std::filesystem::path& folder) {
  std::string script = "nullcone";
  for (const std::string& argument : arguments) {
    script += " " + shell_word(argument);
  }
  return run_script(script, folder);
}

}  // namespace nullcone::tests
