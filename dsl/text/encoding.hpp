#pragma once

#include <string>
#include <string_view>

namespace nullcone::dsl {

/// The characters of UTF-8, UTF-16 or UTF-32 text, with each kind of line end as a line feed.
/// A byte that is not valid UTF-8 is read as Latin-1.
std::u32string decode(std::string_view bytes);

std::string to_utf8(char32_t character);

}  // namespace nullcone::dsl
