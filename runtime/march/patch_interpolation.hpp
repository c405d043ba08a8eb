#pragma once

#include <span>
#include <vector>

#include "nullcone/runtime/march/patches.hpp"
#include "nullcone/runtime/march/shares.hpp"

namespace nullcone::runtime {

/// Lagrange interpolation of a spin-weighted field from the patches to a list of rays.
class PatchInterpolation {
 public:
  /// Each ray is read from the patch whose pole is nearer. One that is within a few rays of the
  /// equator needs that patch's halo.
  PatchInterpolation(const Patches& patches, std::span<const Ray> rays);

  /// The values on the rays from `first` on, each in its ray's own dyad.
  void evaluate(const SphereView& field, Spin spin, std::span<Complex> values,
                std::size_t first = 0) const;

 private:
  struct Target {
    Patch source;
    int first_row;
    int first_column;
  };

  /// As `evaluate`, but in the dyads of the patches that are read.
  template <int order, int parts>
  void weigh(const SphereView& field, std::span<Complex> values, std::size_t first) const;
  template <int order>
  void weigh(const SphereView& field, std::span<Complex> values, std::size_t first) const;

  const kernels::PatchRow* rows_;
  int order_;
  std::vector<Target> targets_;
  std::vector<double> weights_;     ///< for each target, along q and then along p
  std::vector<Complex> rotations_;  ///< each target's dyad over its source's
};

/// Fills the halo of each patch from the other's disc.
class HaloExchange {
 public:
  explicit HaloExchange(const Patches& patches);

  std::size_t ray_count() const { return places_.size(); }

  /// These do a share of the work, by way of `values`, which has room for every ray of the halos.
  /// The northern patch's come first.
  void interpolate(const SphereView& field, Spin spin, std::span<Complex> values,
                   Share share) const;
  void store(std::span<const Complex> values, const SphereView& field, Share share) const;

  void fill(const SphereView& field, Spin spin) const;

 private:
  std::span<const PatchPlace> places_;
  PatchInterpolation interpolation_;
};

}  // namespace nullcone::runtime
