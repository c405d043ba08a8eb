#include "nullcone/dsl/equations/claims.hpp"

namespace nullcone::dsl {

const std::vector<std::string>& claim_keywords() {
  static const std::vector<std::string> words;
  return words;
}

Claims read_claims(const std::vector<Statement>&, const Equations&) {
  return {};
}

}  // namespace nullcone::dsl
