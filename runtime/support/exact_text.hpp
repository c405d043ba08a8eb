#pragma once

#include <array>
#include <charconv>
#include <string>

namespace nullcone::runtime {

/// The shortest text that reads back as `value`.
template <typename Number>
std::string exact_text(Number value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

}  // namespace nullcone::runtime
