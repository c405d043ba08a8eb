#include "nullcone/reports/text/escape.hpp"

namespace nullcone::reports {

std::string escape(std::string_view text) {
  constexpr std::string_view markup = "&<>\"'";
  std::string escaped;
  for (const char letter : text) {
    if (markup.find(letter) == std::string_view::npos) {
      escaped += letter;
    } else {
      escaped += "&#" + std::to_string(static_cast<int>(letter)) + ";";
    }
  }
  return escaped;
}

}  // namespace nullcone::reports
