#include "nullcone/codegen/pipeline/backends.hpp"

namespace nullcone::codegen {

std::vector<Proof> prove_finite_difference_scheme(const Specs&, const CompactSystem&) {
  return {};
}

}  // namespace nullcone::codegen
