#pragma once

#include <memory>
#include <span>

#include "nullcone/runtime/sphere/modes.hpp"

namespace nullcone::runtime {

/// The Gauss-Legendre grid of l_max + 1 rings from north to south, each of 2 l_max + 1 rays from
/// phi = 0, with the dyad -(e_theta + i e_phi). Transforms of spin up to 4 in size are exact for
/// fields with no modes above l_max, and may run on several threads at once.
class GaussSphere {
 public:
  explicit GaussSphere(int l_max);

  int l_max() const;
  std::span<const Ray> rays() const;

  Modes analyze(Spin spin, std::span<const Complex> values) const;
  /// Modes above the grid's l_max are dropped.
  void synthesize(const Modes& f, std::span<Complex> values) const;

 private:
  struct Tables;
  std::shared_ptr<const Tables> tables_;
};

}  // namespace nullcone::runtime
