#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace nullcone::dsl {

/// One spec file, as typed and as parsed.
struct Source {
  std::string name;
  std::string imported_at;  ///< a Location::label, or empty for the file that was asked for
  std::string typed;        ///< UTF-8, with line feeds
  std::string code;         ///< without comments; ASCII outside quotes
  std::vector<std::uint32_t> origin;  ///< each byte's offset in `typed`, and then the end's
};

/// A stretch of a source's code.
struct Location {
  std::shared_ptr<const Source> source;
  std::size_t begin = 0;
  std::size_t end = 0;

  int line() const;
  int column() const;
  std::string_view text() const;
  /// "bondi.cone:12", in printable ASCII and without the folder, fit for a comment in any output.
  std::string label() const;
};

/// A fault in a spec. Its message gives the place, the line with a caret, and advice.
class SpecError : public std::runtime_error {
 public:
  SpecError(const Location& where, const std::string& problem, const std::string& advice);
  /// For a fault that has no place, such as a missing file.
  SpecError(const std::string& problem, const std::string& advice);
};

/// Decodes a file's bytes and spells what was pasted from a paper in ASCII.
std::shared_ptr<const Source> make_source(std::string name, std::string_view bytes,
                                          std::string imported_at = {});

}  // namespace nullcone::dsl
