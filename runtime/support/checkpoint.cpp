#include "nullcone/runtime/support/checkpoint.hpp"

#include <cstdint>
#include <fstream>
#include <map>
#include <string_view>

#include "nullcone/runtime/support/files.hpp"

namespace nullcone::runtime {

namespace {

constexpr std::string_view signature = "nullcone checkpoint, format 1\n";
constexpr std::size_t checksum_size = sizeof(std::uint64_t);

/// FNV-1a, by Fowler, Noll and Vo.
std::string checksum(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : bytes) {
    hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  }
  return {reinterpret_cast<const char*>(&hash), checksum_size};
}

[[noreturn]] void refuse(const std::filesystem::path& file, const std::string& reason) {
  throw InputError(message("cannot resume from ", file.string(), ": ", reason));
}

std::string checked_body(const std::filesystem::path& file) {
  const std::string start_again = ". Start again without --resume.";
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error) {
    refuse(file, error.message() + start_again);
  }
  std::string bytes(size, '\0');
  std::ifstream(file, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size));
  if (!bytes.starts_with(signature)) {
    refuse(file, "it is not a checkpoint of this version of nullcone" + start_again);
  }
  const std::size_t header = signature.size() + checksum_size;
  if (size < header || bytes.substr(signature.size(), checksum_size) !=
                           checksum(std::string_view(bytes).substr(header))) {
    refuse(file, "it is damaged or cut short" + start_again);
  }
  bytes.erase(0, header);
  return bytes;
}

std::string differences(const RunIdentity& saved, const RunIdentity& current) {
  std::map<std::string, std::pair<std::string, std::string>> values;
  for (const auto& [name, value] : saved) {
    values[name].first += value;
  }
  for (const auto& [name, value] : current) {
    values[name].second += value;
  }
  const auto shown = [](const std::string& value) { return value.empty() ? "not set" : value; };
  std::string text;
  for (const auto& [name, value] : values) {
    if (value.first != value.second) {
      text +=
          message("\n  ", name, " was ", shown(value.first), " and is now ", shown(value.second));
    }
  }
  return text;
}

void transfer(Archive& archive, RunIdentity& identity) {
  std::size_t count = identity.size();
  archive(count);
  identity.resize(count);
  for (auto& [name, value] : identity) {
    archive(name, value);
  }
}

}  // namespace

void save_checkpoint(const std::filesystem::path& file, const RunIdentity& identity,
                     const Archive& state) {
  Archive header;
  RunIdentity copy = identity;
  transfer(header, copy);
  std::string body = header.bytes() + state.bytes();
  body.insert(0, std::string(signature) + checksum(body));
  write_file(file, body);
}

Archive load_checkpoint(const std::filesystem::path& file, const RunIdentity& identity) {
  Archive state(checked_body(file));
  RunIdentity saved;
  transfer(state, saved);
  if (const std::string changed = differences(saved, identity); !changed.empty()) {
    refuse(file, "it comes from a different run." + changed +
                     "\nRestore those settings, or start again without --resume.");
  }
  return state;
}

}  // namespace nullcone::runtime
