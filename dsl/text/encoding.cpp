#include "nullcone/dsl/text/encoding.hpp"

#include <boost/locale/utf.hpp>
#include <iterator>

namespace nullcone::dsl {

namespace {

namespace utf = boost::locale::utf;

/// Decodes code units. One that starts no valid sequence stands for itself, or is marked as lost.
template <typename Unit>
std::u32string decode_units(std::basic_string_view<Unit> units) {
  std::u32string text;
  for (auto next = units.begin(); next != units.end();) {
    const auto start = next;
    utf::code_point character = utf::utf_traits<Unit>::decode(next, units.end());
    if (character == utf::illegal || character == utf::incomplete) {
      character = sizeof(Unit) == 1 ? static_cast<unsigned char>(*start) : 0xFFFD;
      next = start + 1;
    }
    text += static_cast<char32_t>(character);
  }
  return text;
}

template <typename Unit>
std::u32string decode_wide(std::string_view bytes, bool big_endian) {
  std::basic_string<Unit> units;
  for (std::size_t start = 0; start + sizeof(Unit) <= bytes.size(); start += sizeof(Unit)) {
    char32_t unit = 0;
    for (std::size_t k = 0; k < sizeof(Unit); ++k) {
      const char byte = bytes[start + (big_endian ? k : sizeof(Unit) - 1 - k)];
      unit = unit << 8 | static_cast<unsigned char>(byte);
    }
    units += static_cast<Unit>(unit);
  }
  std::u32string text = decode_units<Unit>(units);
  if (bytes.size() % sizeof(Unit) != 0) {
    text += U'\uFFFD';
  }
  return text;
}

// A spec starts with a byte-order mark or an ASCII character, so its first bytes tell the encoding.
std::u32string decode_any(std::string_view bytes) {
  const auto zero = [&](std::size_t k) { return k < bytes.size() && bytes[k] == '\0'; };
  if ((zero(0) && zero(1)) || (zero(2) && zero(3))) {
    return decode_wide<char32_t>(bytes, zero(0));
  }
  if (zero(0) || bytes.starts_with("\xFE\xFF")) {
    return decode_wide<char16_t>(bytes, true);
  }
  if (zero(1) || bytes.starts_with("\xFF\xFE")) {
    return decode_wide<char16_t>(bytes, false);
  }
  return decode_units(bytes);
}

}  // namespace

std::u32string decode(std::string_view bytes) {
  std::u32string text;
  char32_t previous = 0;
  for (const char32_t character : decode_any(bytes)) {
    const bool ends_line = character == '\r' || character == 0x2028 || character == 0x2029;
    const bool ignored = character == 0xFEFF || (character == '\n' && previous == '\r');
    if (!ignored) {
      text += ends_line ? U'\n' : character;
    }
    previous = character;
  }
  return text;
}

std::string to_utf8(char32_t character) {
  std::string bytes;
  utf::utf_traits<char>::encode(character, std::back_inserter(bytes));
  return bytes;
}

}  // namespace nullcone::dsl
