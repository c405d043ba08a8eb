#pragma once

#include <string>

#include "nullcone/dsl/equations/equations.hpp"

namespace nullcone::codegen {

enum class Method { finite_difference, spectral };

/// All that a set of kernels is generated from.
struct Specs {
  dsl::Equations equations;
  Method method = Method::finite_difference;
  dsl::Document scheme;  ///< without its `method` statements
  dsl::DroppedTerms dropped = {};
};

/// Finds the scheme's method. Its other statements are read when they are used.
Specs make_specs(dsl::Equations equations, dsl::Document scheme);

/// The shipped spec called `name`, as "spectral" is, or else the file at that path.
dsl::Document find_spec(const std::string& name);

/// Each argument goes to find_spec.
Specs load_specs(const std::string& equations, const std::string& scheme);

/// The names as KernelSet::dropped_terms holds them.
std::string joined(const dsl::DroppedTerms& dropped);

}  // namespace nullcone::codegen
