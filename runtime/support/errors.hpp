#pragma once

#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

namespace nullcone::runtime {

/// A file or a setting that cannot be used, or a file that cannot be written.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// An evolution that cannot go on, such as one that turned non-finite.
struct EvolutionError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Joins the parts of a message, whatever the locale.
template <typename... Parts>
std::string message(const Parts&... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(10);
  (text << ... << parts);
  return text.str();
}

}  // namespace nullcone::runtime
