#include "nullcone/runtime/extraction/run.hpp"

#include <algorithm>
#include <cmath>

namespace nullcone::runtime {
namespace {

/// The cadence near a time is the median over this many rows to each side.
constexpr std::ptrdiff_t cadence_rows = 3;
/// The last few cones share what time is left, so that no two are close.
constexpr double closing_cones = 4;
/// Times that differ by this part of the cones' spacing are taken to be the same.
constexpr double same_time = 1e-3;

WorldtubeSlice sample_slice(Worldtube& worldtube, int field_count, double u,
                            std::span<const Ray> rays) {
  const std::vector<double> reals(rays.size());
  const std::vector<Complex> values(rays.size());
  WorldtubeSlice slice{reals, reals, {}};
  slice.fields.assign(field_count, {values, values, values});
  worldtube.sample(u, rays, slice);
  return slice;
}

}  // namespace

VolumeData matched_initial_data(Worldtube& worldtube, int field_count) {
  return
      [&worldtube, field_count](FieldIndex field, double u, std::span<const Ray> rays,
                                std::span<const double> inverse_radius, std::span<Complex> values) {
        const WorldtubeSlice slice = sample_slice(worldtube, field_count, u, rays);
        const BoundaryValues& boundary = slice.fields[field];
        for (std::size_t k = 0; k < rays.size(); ++k) {
          const double ratio = slice.radius[k] * inverse_radius[k];
          const Complex cubic = -(boundary.value[k] + slice.radius[k] * boundary.dr[k]) / 2.0;
          values[k] = (boundary.value[k] - cubic) * ratio + cubic * ratio * ratio * ratio;
        }
      };
}

ExtractionRun::ExtractionRun(const kernels::KernelSet& kernels, BondiSeries& series,
                             const Resolution& resolution)
    : series_(series),
      resolution_(resolution),
      field_count_(kernels.field_count),
      frame_(kernels, resolution.frame),
      worldtube_(series, {kernels.fields, static_cast<std::size_t>(kernels.field_count)}),
      engine_(make_engine(kernels, worldtube_, resolution.engine())),
      last_cone_(series.times().front()) {}

// Infinity is read as often as the data have rows. Error control alone would pass over a change of
// gauge, or a pulse after a quiet time.
double ExtractionRun::spacing() const {
  const std::span<const double> times = series_.times();
  const auto row = std::ranges::lower_bound(times, last_cone_) - times.begin();
  const auto first = std::max<std::ptrdiff_t>(row - cadence_rows, 0);
  const auto last = std::min(row + cadence_rows + 1, std::ssize(times));
  const double of_data = cadence(times.subspan(first, last - first));
  if (resolution_.step == 0) {
    return of_data;
  }
  return resolution_.step * std::max(1.0, std::floor(of_data / resolution_.step + same_time));
}

double ExtractionRun::horizon() const {
  return last_cone_ + closing_cones * spacing();
}

// Cones fall on rows where they can: the interpolated data are exact there, and smooth between.
double ExtractionRun::next_cone() const {
  const std::span<const double> times = series_.times();
  const double left = times.back() - last_cone_;
  const double usual = spacing();
  const double step = left < closing_cones * usual
                          ? left / std::max(1.0, std::ceil(left / usual - same_time))
                          : usual;
  const double u = last_cone_ + step;
  const double row = *std::lower_bound(times.begin(), times.end() - 1, u - same_time * step);
  const bool may_move = resolution_.step == 0 || row == times.back();
  return may_move && row <= u + same_time * step ? row : u;
}

void ExtractionRun::step(const CutSink& sink) {
  if (!started_) {
    engine_->start(last_cone_, matched_initial_data(worldtube_, field_count_));
    started_ = true;
  } else {
    const double target = next_cone();
    const double part = (target - last_cone_) / resolution_.fewest_steps;
    const double parts_after = std::ceil((target - engine_->time()) / part - same_time) - 1;
    engine_->step(target - std::max(parts_after, 0.0) * part);
    if (engine_->time() < target) {
      return;
    }
    last_cone_ = target;
  }
  frame_.add_cone(*engine_, sink);
  if (last_cone_ >= series_.times().back()) {
    frame_.finish(sink);
    done_ = true;
  }
}

double ExtractionRun::time() const {
  return started_ ? engine_->time() : last_cone_;
}

double ExtractionRun::fraction() const {
  const std::span<const double> times = series_.times();
  return (time() - times.front()) / (times.back() - times.front());
}

void ExtractionRun::archive(Archive& state) {
  state(started_, done_, last_cone_, frame_);
  if (started_) {
    engine_->archive(state);
  }
}

void extract(const kernels::KernelSet& kernels, BondiSeries& series, const Resolution& resolution,
             const CutSink& sink, const std::function<void(double)>& progress) {
  ExtractionRun run(kernels, series, resolution);
  while (!run.done()) {
    run.step(sink);
    if (progress) {
      progress(run.fraction());
    }
  }
}

}  // namespace nullcone::runtime
