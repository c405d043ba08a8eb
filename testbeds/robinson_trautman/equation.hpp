#pragma once

#include <span>
#include <string>
#include <vector>

#include "nullcone/runtime/sphere/gauss_sphere.hpp"

namespace nullcone::testbeds {

/// The formulas of the Robinson-Trautman solution, evaluated on given modes of F.
class RobinsonTrautmanFormulas {
 public:
  /// du(F) at the sphere's rays.
  std::vector<runtime::Complex> rate(const runtime::Modes& shape,
                                     const runtime::GaussSphere& sphere) const;
  /// One of "news", "mass", "area" and "flux".
  std::vector<runtime::Complex> quantity(const std::string& name, const runtime::Modes& shape,
                                         std::span<const runtime::Ray> rays) const;
};

}  // namespace nullcone::testbeds
