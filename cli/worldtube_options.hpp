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

/// From now on, a file that crashes the HDF5 library counts as bad input.
void guard_against_damage();

/// The option --form, which stores a name for `form_named`.
Option form_option(std::string& name, const std::string& help);
runtime::WorldtubeForm form_named(const std::string& name);

/// Whether the cadence and l_max resolve the data, a sentence for each.
std::string cadence_verdict(const runtime::WorldtubeResolution& resolution);
std::string l_max_verdict(const runtime::WorldtubeResolution& resolution);

}  // namespace nullcone::cli
