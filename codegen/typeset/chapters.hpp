#pragma once

#include "nullcone/codegen/pipeline/specs.hpp"
#include "nullcone/codegen/typeset/math.hpp"

namespace nullcone::codegen {

struct Display {
  std::string title;
  Math math;
  std::string proof = {};  ///< the name of the proof that covers it, if one does
};

struct Chapter {
  std::string title;
  std::string introduction;
  std::vector<Display> displays = {};
};

/// The metric, the definitions, the equations with their claims, and the formulas at infinity.
std::vector<Chapter> continuous_chapters(const dsl::Equations& equations);

/// The equations on the scheme's grid, and what stands there for each derivative.
Chapter discrete_chapter(const Specs& specs);

/// A whole document, which needs only amsmath, amssymb and geometry.
std::string latex_document(const std::string& title, const std::vector<Chapter>& chapters);

}  // namespace nullcone::codegen
