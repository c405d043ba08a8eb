#include "nullcone/reports/text/escape.hpp"

#include <boost/locale/utf.hpp>

namespace nullcone::reports {

namespace {

namespace utf = boost::locale::utf;

bool xml_allows(utf::code_point character) {
  if (character < ' ') {
    return character == '\t' || character == '\n' || character == '\r';
  }
  return utf::is_valid_codepoint(character) && character != 0xFFFE && character != 0xFFFF;
}

}  // namespace

std::string escape(std::string_view text) {
  constexpr std::string_view markup = "&<>\"'";
  std::string escaped;
  for (auto next = text.begin(); next != text.end();) {
    const auto start = next;
    const utf::code_point character = utf::utf_traits<char>::decode(next, text.end());
    if (!xml_allows(character)) {
      escaped += "\uFFFD";
      next = start + 1;
    } else if (markup.find(*start) == std::string_view::npos) {
      escaped.append(start, next);
    } else {
      escaped += "&#" + std::to_string(character) + ";";
    }
  }
  return escaped;
}

}  // namespace nullcone::reports
