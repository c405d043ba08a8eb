#include "nullcone/dsl/equations/infinity.hpp"

namespace nullcone::dsl {

const std::vector<std::string>& infinity_keywords() {
  static const std::vector<std::string> words;
  return words;
}

Infinity read_infinity(const std::vector<Statement>&, const Equations&) {
  return {};
}

}  // namespace nullcone::dsl
