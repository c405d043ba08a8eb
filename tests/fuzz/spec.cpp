// A libFuzzer harness for the spec language. docs/architecture.md says how to run it.

#include <cstdint>

#include "nullcone/dsl/equations/equations.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace nullcone::dsl;
  try {
    read_equations(parse_document("fuzz.cone", {reinterpret_cast<const char*>(data), size}));
  } catch (const SpecError&) {
    // A located error is the one right way to refuse.
  }
  return 0;
}
