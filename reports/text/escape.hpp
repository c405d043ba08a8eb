#pragma once

#include <string>
#include <string_view>

namespace nullcone::reports {

/// `text` as the content of an HTML or XML element or attribute. Control characters and bytes that
/// are not UTF-8 become the replacement character.
std::string escape(std::string_view text);

}  // namespace nullcone::reports
