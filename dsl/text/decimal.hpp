#pragma once

#include <string>
#include <string_view>

namespace nullcone::dsl {

/// The number digits * 10^exponent.
struct Decimal {
  std::string digits;
  int exponent = 0;
};

/// `literal` is a number that the grammar has accepted, such as "1.5e-3".
Decimal split_decimal(std::string_view literal);

}  // namespace nullcone::dsl
