#pragma once

#include <string>
#include <string_view>

namespace nullcone::dsl {

/// The SHA-1 digest, as 40 hexadecimal digits. It tells contents apart; it is no signature.
std::string content_hash(std::string_view bytes);

}  // namespace nullcone::dsl
