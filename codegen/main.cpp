// The generator that the build runs, since the nullcone program itself links the shipped kernels.

#include <fmt/format.h>

#include <fstream>

#include "nullcone/codegen/pipeline/kernel_source.hpp"

int main(int argc, char** argv) {
  using namespace nullcone;
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() != 4 || (arguments[2] != "full" && arguments[2] != "quasispherical")) {
    fmt::print(stderr, "usage: nullcone-kernels EQUATIONS SCHEME full|quasispherical OUT.cpp\n");
    return 2;
  }
  try {
    codegen::Specs specs = codegen::load_specs(arguments[0], arguments[1]);
    if (arguments[2] == "quasispherical") {
      specs.dropped = dsl::nonlinear_terms(specs.equations);
    }
    const std::string source = codegen::generate_kernel_source(specs);
    std::ofstream file;
    file.exceptions(std::ios::failbit | std::ios::badbit);
    file.open(arguments[3]);
    file << source;
    file.close();
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 2;
  }
}
