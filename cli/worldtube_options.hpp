#pragma once

#include <filesystem>
#include <memory>

#include "nullcone/cli/command.hpp"
#include "nullcone/runtime/worldtube/files.hpp"

namespace nullcone::cli {

/// The options of every command that reads worldtube files.
struct WorldtubeArguments {
  std::vector<std::string> files;
  std::string form;
  std::string m_order;
  std::optional<double> radius;
  std::string h_meaning;
  bool fix_spec_normalization = false;

  /// The positional files, followed by `overrides()`.
  std::vector<Option> options();
  /// The options alone, for a command that fills `files` itself.
  std::vector<Option> overrides();

  std::vector<std::filesystem::path> paths() const;
  runtime::WorldtubeOptions settings() const;

  /// Refuses an `output` that is one of the files, checks them, and prints any notes.
  std::unique_ptr<runtime::WorldtubeFiles> open(const std::filesystem::path& output,
                                                bool for_evolution = true) const;
};

/// The words by which the command line knows the forms, in the order of the enumeration.
std::vector<std::string> form_names();
runtime::WorldtubeForm form_named(const std::string& name);

}  // namespace nullcone::cli
