#include <fmt/format.h>
#include <omp.h>

#include <CLI/CLI.hpp>
#include <cmath>
#include <csignal>

#include "nullcone/cli/command.hpp"
#include "nullcone/runtime/support/errors.hpp"

namespace nullcone::cli {

namespace {

constexpr int most_threads = 1024;

std::string check_positive(const std::string& text) {
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  if (*end != '\0' || !std::isfinite(value) || value <= 0) {
    return fmt::format("found '{}', expected a positive number", text);
  }
  return {};
}

void add_option(CLI::App& app, const Option& option) {
  const auto add = [&]<typename Value>(Value* target) {
    if constexpr (std::is_same_v<Value, bool>) {
      return app.add_flag(option.names, *target, option.help);
    } else if constexpr (requires { target->has_value(); }) {
      using Number = typename Value::value_type;
      const auto store = [target](const Number& value) { *target = value; };
      return app.add_option_function<Number>(option.names, store, option.help)
          ->check(check_positive);
    } else {
      return app.add_option(option.names, *target, option.help);
    }
  };
  CLI::Option* added = std::visit(add, option.target);
  added->required(option.required);
  if (!option.value_name.empty()) {
    added->type_name(option.value_name);
  }
  if (!option.choices.empty()) {
    added->check(CLI::IsMember(option.choices));
  }
  if (added->nonpositional() && std::holds_alternative<std::vector<std::string>*>(option.target)) {
    added->delimiter(',')->allow_extra_args(false);
  }
}

std::string shell_word(const std::string& text) {
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("-_./=,:+").find(letter) != std::string::npos;
  };
  if (!text.empty() && std::all_of(text.begin(), text.end(), plain)) {
    return text;
  }
  std::string word = "'";
  for (const char letter : text) {
    word += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  }
  return word + "'";
}

ExitStatus run_command(const Command& command, const std::vector<std::string>& arguments) {
  std::string command_line = "nullcone";
  for (const std::string& argument : arguments) {
    command_line += " " + shell_word(argument);
  }
  try {
    return command.run(command_line);
  } catch (const runtime::EvolutionError& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return ExitStatus::failed;
  } catch (const std::bad_alloc&) {
    fmt::print(stderr, "error: out of memory. Use a smaller grid or spec, or raise the limit.\n");
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
  }
  return ExitStatus::bad_input;
}

}  // namespace

std::vector<Command> commands() {
  return {check_command(),   generate_command(), verify_command(),
          compare_command(), extract_command(),  convert_command(),
          inspect_command(), sample_command(),   bench_command()};
}

ExitStatus run_program(const std::vector<std::string>& arguments) {
  // A limit on file size then fails the write, as a full disk does, and not the whole process.
  std::signal(SIGXFSZ, SIG_IGN);

  CLI::App app("Carries gravitational waves from a worldtube to null infinity.", "nullcone");
  app.set_version_flag("--version", "nullcone " NULLCONE_VERSION);
  app.footer("Example:\n  nullcone verify linearized -o out");
  app.require_subcommand(0, 1);
  std::optional<int> threads;
  const std::vector<Command> all = commands();
  for (const Command& command : all) {
    CLI::App* subcommand = app.add_subcommand(command.name, command.summary);
    subcommand->footer("Example:\n  " + command.example);
    for (const Option& option : command.options) {
      add_option(*subcommand, option);
    }
    add_option(*subcommand, {"--threads", &threads, "Threads to use (default: every core)", "N"});
    subcommand->get_option("--threads")->check(CLI::Range(1, most_threads));
  }
  try {
    app.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? ExitStatus::success : ExitStatus::bad_input;
  }
  if (threads) {
    omp_set_num_threads(*threads);
  }
  for (const Command& command : all) {
    if (app.got_subcommand(command.name)) {
      return run_command(command, arguments);
    }
  }
  fmt::print(stderr, "{}", app.help());
  return ExitStatus::bad_input;
}

}  // namespace nullcone::cli
