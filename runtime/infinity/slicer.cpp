#include "nullcone/runtime/infinity/slicer.hpp"

#include <algorithm>
#include <cmath>

#include "nullcone/runtime/infinity/window.hpp"
#include "nullcone/runtime/support/archive.hpp"

namespace nullcone::runtime {
namespace {

/// A cut that lies past the last cone by this part of the output step is still made.
constexpr double overhang = 1e-6;

/// The least and the greatest inertial time on a cone.
std::pair<double, double> time_range(const ConeQuantities& cone) {
  const Values& delay = cone.values(kernels::delay_quantity);
  const auto [least, greatest] = std::ranges::minmax(delay, {}, [](Complex d) { return d.real(); });
  return {cone.u + least.real(), cone.u + greatest.real()};
}

std::array<double, 4> four_momentum(const Values& density, std::span<const Ray> rays) {
  std::array<double, 4> sum{};
  for (std::size_t g = 0; g < rays.size(); ++g) {
    const double share = rays[g].area * density[g].real();
    sum[0] += share;
    for (int i = 0; i < 3; ++i) {
      sum[i + 1] += share * rays[g].direction[i];
    }
  }
  return sum;
}

}  // namespace

Slicer::Slicer(const kernels::InfinityKernels& kernels, const GaussSphere& sphere,
               const FrameSettings& settings)
    : kernels_(kernels), sphere_(sphere), settings_(settings) {
  for (const kernels::InfinityStage& stage : {kernels.waveforms, kernels.flux, kernels.balances}) {
    for (const kernels::InfinityJet& jet : inputs_of(stage)) {
      needed_.emplace(jet.source, jet.du);
    }
  }
}

void Slicer::push(ConeQuantities cone, const CutSink& sink) {
  if (cones_.empty()) {
    first_time_ = cone.u;
  }
  cones_.push_back(std::move(cone));
  if (cones_.size() < window_size) {
    return;
  }
  slice_until(cones_[cones_.size() - window_size / 2], sink);
  while (cones_.size() > window_size && time_range(cones_[window_size / 2]).second < next_time()) {
    cones_.pop_front();
  }
}

void Slicer::finish(const CutSink& sink) {
  if (!cones_.empty()) {
    slice_until(cones_.back(), sink);
  }
}

void Slicer::archive(Archive& state) {
  state(cones_, first_time_, cuts_);
}

double Slicer::next_time() const {
  return first_time_ + static_cast<double>(cuts_) * settings_.output_step;
}

void Slicer::slice_until(const ConeQuantities& cone, const CutSink& sink) {
  const double last = time_range(cone).first + overhang * settings_.output_step;
  for (; next_time() <= last; ++cuts_) {
    sink(cut_at(next_time()));
  }
}

Quantities Slicer::interpolated(double time) const {
  const std::size_t count = sphere_.rays().size();
  const int cones = static_cast<int>(cones_.size());
  const int size = std::min(cones, window_size);
  Quantities result;
  for (const auto& [quantity, du] : needed_) {
    result(quantity, du).resize(count);
  }
  for (std::size_t g = 0; g < count; ++g) {
    const auto before = [&](const ConeQuantities& cone) { return cone.inertial_time(g) < time; };
    const auto later = std::partition_point(cones_.begin(), cones_.end(), before) - cones_.begin();
    const int first = std::clamp(static_cast<int>(later) - size / 2, 0, cones - size);
    std::array<const Quantities*, window_size> sources{};
    std::array<double, window_size> times{};
    for (int j = 0; j < size; ++j) {
      sources[j] = &cones_[first + j].values;
      times[j] = cones_[first + j].inertial_time(g);
    }
    const auto weights = TimePolynomial(std::span(times).first(size)).at(time);
    for (const auto& [quantity, du] : needed_) {
      Complex sum = 0;
      for (int j = 0; j < size; ++j) {
        sum += weights[du][j] * (*sources[j])(quantity)[g];
      }
      result(quantity, du)[g] = sum;
    }
  }
  return result;
}

std::vector<Modes> Slicer::output_modes(const kernels::InfinityStage& stage,
                                        const Quantities& known) const {
  const std::vector<Values> outputs = run_stage(stage, kernels_, known, sphere_);
  std::vector<Modes> modes;
  for (int k = 0; k < stage.output_count; ++k) {
    const kernels::Quantity& quantity = kernels_.quantities[stage.outputs[k]];
    modes.push_back(
        resized(sphere_.analyze(Spin{quantity.spin}, outputs[k]), settings_.output_l_max));
    if (!std::isfinite(l2_norm(modes.back()))) {
      throw EvolutionError(message(quantity.name, " is not finite at the inertial time ",
                                   next_time(), ". Raise l_max, or use a shorter step."));
    }
  }
  return modes;
}

Cut Slicer::cut_at(double time) const {
  const Quantities known = interpolated(time);
  Cut cut;
  cut.time = time;
  const int* output = kernels_.waveforms.outputs;
  for (Modes& waveform : output_modes(kernels_.waveforms, known)) {
    cut.waveforms[kernels_.quantities[*output++].name] = std::move(waveform);
  }
  cut.flux = four_momentum(run_stage(kernels_.flux, kernels_, known, sphere_)[0], sphere_.rays());
  if (settings_.balances) {
    output = kernels_.balances.outputs;
    for (const Modes& residual : output_modes(kernels_.balances, known)) {
      cut.violations[kernels_.quantities[*output++].name] = l2_norm(residual);
    }
  }
  return cut;
}

}  // namespace nullcone::runtime
