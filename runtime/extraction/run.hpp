#pragma once

#include "nullcone/runtime/extraction/resolution.hpp"
#include "nullcone/runtime/worldtube/interpolation.hpp"

namespace nullcone::runtime {

/// Data on the first cone that match the worldtube's value and dr of each evolved field with
/// A/r + B/r^3. A term in 1/r^2 would breed logarithms at infinity. `worldtube` must outlive it.
VolumeData matched_initial_data(Worldtube& worldtube, int field_count);

/// One evolution from a series of worldtube data to cuts of null infinity, a step at a time.
class ExtractionRun {
 public:
  /// `kernels` and `series` must outlive the run.
  ExtractionRun(const kernels::KernelSet& kernels, BondiSeries& series,
                const Resolution& resolution);

  /// The next step depends on no data after this time, nor on whether the series ends there.
  double horizon() const;
  /// The step that reaches the end of the series also hands over the last cuts.
  void step(const CutSink& sink);
  bool done() const { return done_; }
  double time() const;
  /// The part of the series that has been evolved.
  double fraction() const;

  void archive(Archive& state);

 private:
  double spacing() const;
  double next_cone() const;

  BondiSeries& series_;
  Resolution resolution_;
  int field_count_;
  InertialFrame frame_;
  InterpolatedWorldtube worldtube_;
  std::unique_ptr<Engine> engine_;
  bool started_ = false;
  bool done_ = false;
  double last_cone_;
};

/// The whole waveform of a series, with no checkpoints. `progress` gets fractions up to 1.
void extract(const kernels::KernelSet& kernels, BondiSeries& series, const Resolution& resolution,
             const CutSink& sink, const std::function<void(double)>& progress = {});

}  // namespace nullcone::runtime
