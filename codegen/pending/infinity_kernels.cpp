#include "nullcone/codegen/pipeline/backends.hpp"

namespace nullcone::codegen {

std::string generate_infinity_kernels(const Specs&, const CompactSystem&) {
  return {};
}

}  // namespace nullcone::codegen
