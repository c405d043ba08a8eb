#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace nullcone::dsl {

/// "Did you mean 'x'?" for the known name nearest to `name`, or `otherwise` if none is near.
std::string suggest(std::string_view name, const std::vector<std::string>& known,
                    const std::string& otherwise);

/// As above, and otherwise lists the known names.
std::string suggest(std::string_view name, const std::vector<std::string>& known);

}  // namespace nullcone::dsl
