#include "nullcone/reports/text/escape.hpp"

namespace nullcone::reports {

namespace {

/// The bytes in the character that starts `text`, or 0 if it is not UTF-8 that XML allows.
std::size_t character_size(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) {
    return lead >= ' ' || lead == '\t' || lead == '\n' || lead == '\r' ? 1 : 0;
  }
  const std::size_t size = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc0 || lead > 0xf4 || size > text.size()) {
    return 0;
  }
  char32_t code = lead & (0x7f >> size);
  for (const char next : text.substr(1, size - 1)) {
    if ((next & 0xc0) != 0x80) {
      return 0;
    }
    code = code << 6 | (next & 0x3f);
  }
  const char32_t least = size == 2 ? 0x80 : size == 3 ? 0x800 : 0x10000;
  const bool reserved = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff;
  return code < least || code > 0x10ffff || reserved ? 0 : size;
}

}  // namespace

std::string escape(std::string_view text) {
  constexpr std::string_view markup = "&<>\"'";
  std::string escaped;
  while (!text.empty()) {
    const std::size_t size = character_size(text);
    if (size == 0) {
      escaped += "\uFFFD";
    } else if (markup.find(text[0]) == std::string_view::npos) {
      escaped += text.substr(0, size);
    } else {
      escaped += "&#" + std::to_string(static_cast<int>(text[0])) + ";";
    }
    text.remove_prefix(size == 0 ? 1 : size);
  }
  return escaped;
}

}  // namespace nullcone::reports
