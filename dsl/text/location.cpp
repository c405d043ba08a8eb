#include <fmt/format.h>

#include <algorithm>

#include "nullcone/dsl/text/source.hpp"

namespace nullcone::dsl {

namespace {

constexpr std::size_t excerpt_reach = 100;

bool starts_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0) != 0x80;
}

std::size_t characters(std::string_view text) {
  return std::count_if(text.begin(), text.end(), starts_character);
}

std::size_t line_start(std::string_view text, std::size_t offset) {
  return text.substr(0, offset).rfind('\n') + 1;
}

std::size_t character_start(const std::string& text, std::size_t offset) {
  while (offset > 0 && !starts_character(text[offset])) {
    --offset;
  }
  return offset;
}

std::string excerpt(const Location& where) {
  const std::string& typed = where.source->typed;
  const std::size_t begin = where.source->origin[where.begin];
  const std::size_t first = character_start(
      typed, std::max(line_start(typed, begin), begin - std::min(begin, excerpt_reach)));
  const std::size_t last = character_start(
      typed, std::min({typed.find('\n', begin), typed.size(), begin + excerpt_reach}));
  const std::size_t end = std::clamp<std::size_t>(where.source->origin[where.end], begin, last);

  std::string line = typed.substr(first, last - first);
  std::replace_if(
      line.begin(), line.end(), [](unsigned char byte) { return byte < ' '; }, ' ');
  const std::size_t indent = characters(line.substr(0, begin - first));
  const std::size_t width = characters(line.substr(begin - first, end - begin));
  return fmt::format("  {}\n  {}^{}", line, std::string(indent, ' '),
                     std::string(std::max<std::size_t>(width, 1) - 1, '~'));
}

std::string import_note(const Source& source) {
  return source.imported_at.empty() ? ""
                                    : "\n  This file is imported at " + source.imported_at + ".";
}

}  // namespace

int Location::line() const {
  const auto first = source->typed.begin();
  return 1 + static_cast<int>(std::count(first, first + source->origin[begin], '\n'));
}

int Location::column() const {
  const std::string_view before = std::string_view(source->typed).substr(0, source->origin[begin]);
  return 1 + static_cast<int>(characters(before.substr(line_start(before, before.size()))));
}

std::string_view Location::text() const {
  return std::string_view(source->code).substr(begin, end - begin);
}

std::string Location::label() const {
  std::string file = source->name.substr(source->name.rfind('/') + 1);
  const auto unsafe = [](unsigned char byte) {
    return std::isalnum(byte) == 0 && byte != '.' && byte != '-';
  };
  std::replace_if(file.begin(), file.end(), unsafe, '_');
  return fmt::format("{}:{}", file, line());
}

SpecError::SpecError(const Location& where, const std::string& problem, const std::string& advice)
    : SpecError(fmt::format("{}:{}:{}: {}\n{}", where.source->name, where.line(), where.column(),
                            problem, excerpt(where)),
                advice + import_note(*where.source)) {}

SpecError::SpecError(const std::string& problem, const std::string& advice)
    : std::runtime_error(fmt::format("{}\n  {}", problem, advice)) {}

}  // namespace nullcone::dsl
