#pragma once

#include <string>
#include <string_view>

namespace nullcone::reports {

/// `text` as the content of an HTML or XML element or attribute.
std::string escape(std::string_view text);

}  // namespace nullcone::reports
