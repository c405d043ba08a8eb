#pragma once

#include <vector>

#include "nullcone/runtime/evolution/engine.hpp"

namespace nullcone::testbeds {

/// Smooth data with no symmetry, under which every term of the equations is at work. They solve
/// nothing, and cost next to nothing to sample, which suits timings and comparisons of two codes.
class BusyWorldtube final : public runtime::Worldtube {
 public:
  /// With a `wobble`, the radius varies by about that share over the sphere and in time.
  BusyWorldtube(const kernels::KernelSet& kernels, double radius, double amplitude,
                double wobble = 0);

  bool has_constant_radius() const override { return wobble_ == 0; }
  void sample(double u, std::span<const runtime::Ray> rays,
              runtime::WorldtubeSlice& slice) override;

  /// They meet the worldtube's values if its radius is constant.
  runtime::VolumeData initial_data() const;

 private:
  runtime::Complex pattern(runtime::FieldIndex field, const runtime::Ray& ray) const;

  std::span<const kernels::Field> fields_;
  double radius_;
  double amplitude_;
  double wobble_;
};

}  // namespace nullcone::testbeds
