#include "nullcone/runtime/extraction/resolution.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

#include "nullcone/runtime/infinity/window.hpp"
#include "nullcone/runtime/kernels/spectral_kernels.hpp"
#include "nullcone/runtime/worldtube/files.hpp"

namespace nullcone::runtime {
namespace {

/// Products of fields spill into higher l, so the evolution keeps a few more than it writes.
constexpr int spare_l = 4;
constexpr int highest_default_l_max = 24;
constexpr int highest_l_max = 200;
/// Modes of the data below this part of the largest radiative one are left out.
constexpr double negligible_mode = 2e-6;

/// Data that need more harmonics are far from linear, and need more radial points too.
constexpr int fewest_radial_points = 12;
constexpr int most_radial_points = 20;

/// The paper's ratio of radial to angular intervals.
constexpr int radial_per_angular = 4;
constexpr int march_angular_size = 16;

/// The error that reading only some rows' cones may add, and the most rows to pass over.
constexpr double stride_error = 1e-10;
constexpr int longest_stride = 16;
constexpr double most_cuts_per_row = 1000;

int l_max_for(const std::vector<double>& spectrum, double precision, int output_l_max) {
  const auto radiative = std::span(spectrum).subspan(std::min<std::size_t>(2, spectrum.size()));
  const double largest = radiative.empty() ? 0 : std::ranges::max(radiative);
  const double negligible = std::max(negligible_mode * largest, 10 * precision);
  int needed = 0;
  for (std::size_t l = 0; l < spectrum.size(); ++l) {
    needed = spectrum[l] > negligible ? static_cast<int>(l) : needed;
  }
  // The top two l take most of the truncation error, and an odd l_max costs as much as the next.
  const int even = needed + 2 + needed % 2;
  return std::max(std::min(even, highest_default_l_max), output_l_max + spare_l);
}

/// The engine's vectors hold four points.
int radial_points_for(int l_max) {
  return std::clamp((l_max + 3) / 4 * 4, fewest_radial_points, most_radial_points);
}

/// The error of a polynomial through a window of cones grows as their spacing to its size.
int stride_for(const WorldtubeSummary& data) {
  const double error = std::max(data.resolution.time_error.value_or(1), data.precision);
  const double allowed = std::pow(stride_error / error, 1.0 / window_size);
  const double four_windows = static_cast<double>(data.times.size()) / (4 * window_size);
  return static_cast<int>(std::clamp<double>(std::min(allowed, four_windows), 1, longest_stride));
}

/// The largest of 1, 2, 2.5 and 5 times a power of ten that is not above `step`.
double round_step(double step) {
  const double slack = 1 + 1e-3;
  const int exponent = static_cast<int>(std::floor(std::log10(step * slack)));
  const double scale = std::pow(10.0, std::abs(exponent));
  double round = 0;
  for (const double digits : {1.0, 2.0, 2.5, 5.0}) {
    const double candidate = exponent < 0 ? digits / scale : digits * scale;
    round = candidate <= step * slack || round == 0 ? candidate : round;
  }
  return round;
}

/// The shortest text that reads back as `value`.
std::string exact_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), value).ptr};
}

Resolution choose(const kernels::KernelSet& kernels, const ExtractionSettings& settings, int l_max,
                  int stride, double interval) {
  check_settings(kernels, settings);
  if (settings.output_step && *settings.output_step * most_cuts_per_row < interval) {
    throw InputError(message("the output step is ", *settings.output_step, ", but the data have a ",
                             "row every ", interval, ". Choose one of at least ",
                             interval / most_cuts_per_row, "."));
  }
  Resolution chosen;
  chosen.step = settings.step.value_or(0);
  chosen.stride = stride;
  chosen.frame.l_max = settings.l_max.value_or(l_max);
  chosen.frame.output_l_max = settings.output_l_max;
  chosen.frame.output_step = settings.output_step.value_or(round_step(interval));
  chosen.frame.balances = true;
  if (kernels.spectral != nullptr) {
    chosen.angular_size = chosen.frame.l_max;
    chosen.radial_points = settings.radial_points.value_or(radial_points_for(chosen.angular_size));
    const double tolerance = settings.tolerance.value_or(kernels.spectral->control.tolerance);
    chosen.tolerance = settings.step ? 0 : tolerance;
    return chosen;
  }
  // Either option refines both directions, so that the error falls at the scheme's order.
  const int least = settings.l_max.value_or(settings.radial_points ? 0 : march_angular_size);
  chosen.radial_points = settings.radial_points.value_or(radial_per_angular * least + 1);
  chosen.angular_size = std::max(least, chosen.radial_points / radial_per_angular);
  return chosen;
}

}  // namespace

void check_settings(const kernels::KernelSet& kernels, const ExtractionSettings& settings) {
  for (const int l_max : {settings.l_max.value_or(2), settings.output_l_max}) {
    if (l_max < 2 || l_max > highest_l_max) {
      throw InputError(message("l_max is ", l_max, ". Choose one from 2 to ", highest_l_max, "."));
    }
  }
  for (const auto& number : {settings.step, settings.tolerance, settings.output_step}) {
    if (number && !(std::isfinite(*number) && *number > 0)) {
      throw InputError(message("a step or a tolerance is ", *number, ". Make it positive."));
    }
  }
  if (settings.tolerance && (settings.step || kernels.spectral == nullptr)) {
    throw InputError(message("the tolerance would have no effect, as ",
                             settings.step ? "a fixed step" : "a finite-difference scheme",
                             " has no error control. Leave it out."));
  }
}

EngineSettings Resolution::engine() const {
  EngineSettings settings;
  settings.radial_points = radial_points;
  settings.angular_size = angular_size;
  if (step > 0) {
    settings.step = step;
  }
  if (tolerance > 0) {
    settings.tolerance = tolerance;
  }
  return settings;
}

Resolution choose_resolution(const kernels::KernelSet& kernels, const ExtractionSettings& settings,
                             const WorldtubeSummary& data) {
  const int l_max = l_max_for(data.resolution.spectrum, data.precision, settings.output_l_max);
  return choose(kernels, settings, l_max, stride_for(data), cadence(data.times));
}

Resolution choose_resolution(const kernels::KernelSet& kernels, const ExtractionSettings& settings,
                             int data_l_max, std::span<const double> times) {
  const std::vector<double> flat(data_l_max + 1, 1.0);
  return choose(kernels, settings, l_max_for(flat, 0, settings.output_l_max), 1, cadence(times));
}

double cadence(std::span<const double> times) {
  std::vector<double> intervals(times.size());
  std::adjacent_difference(times.begin(), times.end(), intervals.begin());
  intervals.erase(intervals.begin());
  const auto middle = intervals.begin() + std::ssize(intervals) / 2;
  std::nth_element(intervals.begin(), middle, intervals.end());
  return *middle;
}

RunIdentity identity_of(const kernels::KernelSet& kernels) {
  const std::string dropped = kernels.dropped_terms;
  return {{"equations hash", kernels.equations_hash},
          {"scheme hash", kernels.scheme_hash},
          {"dropped terms", dropped.empty() ? "none" : dropped}};
}

RunIdentity identity_of(const ExtractionSettings& settings) {
  const auto text = [](const auto& value) { return value ? exact_text(*value) : ""; };
  return {{"l_max", text(settings.l_max)},
          {"radial_points", text(settings.radial_points)},
          {"step", text(settings.step)},
          {"tolerance", text(settings.tolerance)},
          {"output_step", text(settings.output_step)},
          {"output_l_max", message(settings.output_l_max)}};
}

RunIdentity identity_of(const Resolution& resolution) {
  const auto or_else = [](double value, const char* absent) {
    return value > 0 ? exact_text(value) : absent;
  };
  return {{"lmax", message(resolution.frame.l_max)},
          {"angular-size", message(resolution.angular_size)},
          {"radial-points", message(resolution.radial_points)},
          {"step", or_else(resolution.step, "automatic")},
          {"tolerance", or_else(resolution.tolerance, "none")},
          {"rows per cone", message(resolution.stride)},
          {"output-step", exact_text(resolution.frame.output_step)},
          {"output-lmax", message(resolution.frame.output_l_max)}};
}

}  // namespace nullcone::runtime
