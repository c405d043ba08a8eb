#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "nullcone/runtime/support/archive.hpp"

namespace nullcone::runtime {

/// The names and values of all that a run's results depend on, such as {"--level", "paper"}.
using RunIdentity = std::vector<std::pair<std::string, std::string>>;

/// Writes `state` whole or not at all, with a format version and a checksum.
void save_checkpoint(const std::filesystem::path& file, const RunIdentity& identity,
                     const Archive& state);

/// An archive to restore from. Throws InputError if the file is missing or damaged, or if it comes
/// from a run with another identity; the message then names each difference.
Archive load_checkpoint(const std::filesystem::path& file, const RunIdentity& identity);

}  // namespace nullcone::runtime
