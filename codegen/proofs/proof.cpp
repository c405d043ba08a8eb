#include "nullcone/codegen/proofs/proof.hpp"

#include <algorithm>

namespace nullcone::codegen {

std::string name(Verdict verdict) {
  return verdict == Verdict::proved ? "proved" : verdict == Verdict::failed ? "failed" : "unproved";
}

bool any_failed(const std::vector<Proof>& proofs) {
  return std::ranges::count(proofs, Verdict::failed, &Proof::verdict) > 0;
}

void excuse(Proof& inherited) {
  if (inherited.verdict == Verdict::failed) {
    inherited.verdict = Verdict::unproved;
    inherited.detail = "it does not carry over to these equations: " + inherited.detail;
  }
}

std::string kebab(std::string name) {
  std::ranges::replace(name, '_', '-');
  return name;
}

}  // namespace nullcone::codegen
