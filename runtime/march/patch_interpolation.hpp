#pragma once

#include <span>
#include <vector>

#include "nullcone/runtime/march/patches.hpp"

namespace nullcone::runtime {

/// Lagrange interpolation of a spin-weighted field from the patches to a list of rays.
class PatchInterpolation {
 public:
  /// Each ray is read from the patch whose pole is nearer. One that is within a few rays of the
  /// equator needs that patch's halo.
  PatchInterpolation(const Patches& patches, std::span<const Ray> rays);

  /// The values, each in its ray's own dyad.
  void evaluate(const SphereView& field, Spin spin, std::span<Complex> values) const;

  /// Stores the values of the rays from `begin` to `end` at their `places` in the field itself.
  void store(const SphereView& field, Spin spin, std::span<const PatchPlace> places,
             std::size_t begin, std::size_t end) const;

 private:
  struct Target {
    Patch source;
    int first_row;
    int first_column;
    Complex rotation;  ///< the ray's dyad over the source's
  };

  Complex value(const SphereView& field, Spin spin, std::size_t ray) const;
  template <int order>
  Complex weighted_sum(const SphereView& field, std::size_t ray) const;

  const kernels::PatchRow* rows_;
  int order_;
  std::vector<Target> targets_;
  std::vector<double> weights_;  ///< for each target, along q and then along p
};

/// Fills the halo of each patch from the other's disc.
class HaloExchange {
 public:
  explicit HaloExchange(const Patches& patches);

  /// Does one of `shares` equal parts of the work. Of two, each fills one patch.
  void fill(const SphereView& field, Spin spin, int share = 0, int shares = 1) const;

 private:
  std::span<const PatchPlace> places_;
  PatchInterpolation interpolation_;
};

}  // namespace nullcone::runtime
