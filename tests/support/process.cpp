#include "nullcone/tests/support/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <stdexcept>

#include "nullcone/tests/support/files.hpp"

namespace nullcone::tests {

Outcome run_script(const std::string& script, const std::filesystem::path& folder,
                   const std::vector<std::string>& arguments) {
  const Scratch scratch;
  std::vector<std::string> words{"bash", scratch.write("script", "PATH=$1:$PATH; shift\n" + script),
                                 binary_folder()};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<char*> pointers;
  for (std::string& word : words) {
    pointers.push_back(word.data());
  }
  pointers.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const auto redirect = [&](int stream, const std::string& name, int flags) {
    posix_spawn_file_actions_addopen(&actions, stream, scratch.write(name, "").c_str(), flags, 0);
  };
  redirect(STDIN_FILENO, "in", O_RDONLY);
  redirect(STDOUT_FILENO, "out", O_WRONLY);
  redirect(STDERR_FILENO, "err", O_WRONLY);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  pid_t child = 0;
  const int error = posix_spawnp(&child, "bash", &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  if (error != 0 || waitpid(child, &status, 0) != child) {
    throw std::runtime_error("cannot run bash in " + folder.string());
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          read_file(scratch / "out"), read_file(scratch / "err")};
}

Outcome run_nullcone(const std::vector<std::string>& arguments,
                     const std::filesystem::path& folder) {
  return run_script("nullcone \"$@\"", folder, arguments);
}

}  // namespace nullcone::tests
