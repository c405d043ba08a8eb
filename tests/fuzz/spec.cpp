// A libFuzzer harness for the spec language, which run.sh builds. Each input is tried as every kind
// of spec.

#include <cstdint>

#include "nullcone/dsl/equations/equations.hpp"
#include "nullcone/dsl/finite_difference/scheme.hpp"
#include "nullcone/dsl/solutions/solution.hpp"
#include "nullcone/dsl/spectral/scheme.hpp"

namespace {

using namespace nullcone::dsl;

/// A located error is the one right way to refuse.
template <typename Read>
void attempt(const Read& read) {
  try {
    read();
  } catch (const SpecError&) {
  }
}

void read_every_way(Document document) {
  static const Equations bondi = read_equations(shipped_document("bondi.cone"));
  attempt([&] { read_equations(document); });
  attempt([&] { read_solution(document); });
  std::erase_if(document.statements,
                [](Statement statement) { return statement.accept("method"); });
  attempt([&] { read_finite_difference_scheme(document, bondi); });
  attempt([&] { read_spectral_scheme(document); });
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  attempt([&] {
    read_every_way(parse_document("fuzz.cone", {reinterpret_cast<const char*>(data), size}));
  });
  return 0;
}
