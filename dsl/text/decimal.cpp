#include "nullcone/dsl/text/decimal.hpp"

namespace nullcone::dsl {

Decimal split_decimal(std::string_view literal) {
  const std::size_t e = literal.find_first_of("eE");
  Decimal number{std::string(literal.substr(0, e))};
  if (e != std::string::npos) {
    number.exponent = std::stoi(std::string(literal.substr(e + 1)));
  }
  if (const std::size_t point = number.digits.find('.'); point != std::string::npos) {
    number.digits.erase(point, 1);
    number.exponent -= static_cast<int>(number.digits.size() - point);
  }
  return number;
}

}  // namespace nullcone::dsl
