#pragma once

#include <vector>

#include "nullcone/runtime/kernels/kernel_set.hpp"
#include "nullcone/runtime/kernels/march_kernels.hpp"
#include "nullcone/runtime/march/patches.hpp"
#include "nullcone/runtime/sphere/matrix_product.hpp"

namespace nullcone::runtime {

class Archive;

/// The fields on the old null cone and the new one, in the memory of little more than one. Each
/// field is a ring of shells, and a new shell takes the place of an old one that the march has left
/// behind. R and du(R) are kept as fields of one shell.
class Cones {
 public:
  Cones(const kernels::KernelSet& kernels, const kernels::MarchSystem& system, int radial_points,
        int plane_size);

  static double bytes(const kernels::KernelSet& kernels, const kernels::MarchSystem& system,
                      int radial_points, double plane_size);

  SphereView new_shell(int source, int shell) const { return view(source, shell, turns_); }
  SphereView old_shell(int source, int shell) const { return view(source, shell, old_turns_); }

  /// The shell of a field that the step after `step` will be the first to touch.
  SphereView upcoming_shell(int field, int step) const;

  /// Makes the new cone the old one.
  void advance();
  /// Lets the new cone stand in for the old one, as it must at the start.
  void forget_old_cone() { old_turns_ = turns_; }

  void archive(Archive& state);

 private:
  struct Ring {
    int parts;
    int slots;
    int shift;     ///< how many slots the ring turns back for each cone
    int lead = 0;  ///< how far ahead of a step the old cone is read
    std::size_t start = 0;
  };

  SphereView view(int source, int shell, long turns) const;

  int plane_size_;
  std::vector<Ring> rings_;
  mutable Reals values_;
  long turns_ = 0;
  long old_turns_ = 0;
};

}  // namespace nullcone::runtime
