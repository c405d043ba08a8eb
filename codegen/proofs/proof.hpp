#pragma once

#include <string>

namespace nullcone::codegen {

enum class Verdict { proved, failed, unproved };

/// One thing that `check` reports.
struct Proof {
  std::string name;       ///< stable and kebab-case, such as "stencil-slope"
  std::string statement;  ///< what is claimed, in a line
  std::string where;      ///< the claim's Location::label
  Verdict verdict = Verdict::failed;
  std::string detail = {};  ///< a leading error term, or on failure the residual or the order found
};

}  // namespace nullcone::codegen
