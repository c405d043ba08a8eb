#include "nullcone/codegen/pipeline/backends.hpp"

namespace nullcone::codegen {

std::vector<Proof> prove_infinity(const dsl::Equations&) {
  return {};
}

}  // namespace nullcone::codegen
