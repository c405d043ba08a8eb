#include "nullcone/runtime/worldtube/reading/resolution.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "nullcone/runtime/worldtube/time_stencil.hpp"

namespace nullcone::runtime {
namespace {

/// A relative error above this is called unresolved.
constexpr double resolved = 1e-4;
/// How far the stencils magnify the rounding of a stored number.
constexpr double noise_factor = 10;
/// What the transforms of whoever wrote the file may have left.
constexpr double transform_noise = 1e-13;

struct ScaledField {
  const Modes* modes;
  double scale;
};

/// The undifferentiated fields, made dimensionless with `length`.
std::vector<ScaledField> dimensionless(const WorldtubeRow& row, double length) {
  if (const auto* bondi = std::get_if<BondiData>(&row)) {
    const auto field = [&](const char* name) { return &bondi->fields.at(name).value; };
    return {{&bondi->radius, 1 / length},
            {field("J"), 1},
            {field("beta"), 1},
            {field("U"), length},
            {field("W"), length}};
  }
  std::vector<ScaledField> fields;
  for (const Modes& field : std::get<CauchyData>(row).value) {
    fields.push_back({&field, 1});
  }
  return fields;
}

double largest_of(std::span<const double> values) {
  return values.empty() ? 0 : std::ranges::max(values);
}

}  // namespace

void ResolutionMeter::add(const WorldtubeRow& row) {
  if (const auto* bondi = std::get_if<BondiData>(&row); bondi != nullptr && !unit_length_) {
    unit_length_ = bondi->radius(0, 0).real() / std::sqrt(4 * std::numbers::pi);
  }
  std::vector<Complex> modes;
  modes.reserve(first_.size());
  for (const auto [field, scale] : dimensionless(row, unit_length_.value_or(1))) {
    spectrum_squared_.resize(std::max<std::size_t>(spectrum_squared_.size(), field->l_max + 1));
    for (int l = 0; l <= field->l_max; ++l) {
      for (int m = -l; m <= l; ++m) {
        modes.push_back(scale * (*field)(l, m));
        spectrum_squared_[l] = std::max(spectrum_squared_[l], std::norm(modes.back()));
      }
    }
  }
  if (modes.size() != first_.size()) {
    restart(modes);
  }
  for (std::size_t i = 0; i < modes.size(); ++i) {
    change_squared_ = std::max(change_squared_, std::norm(modes[i] - first_[i]));
  }
  times_.push_back(std::visit([](const auto& data) { return data.time; }, row));
  rows_.push_back(std::move(modes));
  if (rows_.size() > TimeStencil::size) {
    predict_middle_row();
    times_.pop_front();
    rows_.pop_front();
  }
}

/// A segment of another form or l_max cannot be compared with the rows before it.
void ResolutionMeter::restart(std::vector<Complex> first) {
  first_ = std::move(first);
  times_.clear();
  rows_.clear();
}

/// Leaving a row out doubles its step, so the miss is an upper estimate of the true error.
void ResolutionMeter::predict_middle_row() {
  constexpr std::size_t middle = TimeStencil::size / 2;
  std::vector<double> nodes(times_.begin(), times_.end());
  nodes.erase(nodes.begin() + middle);
  const std::vector<double> weights = lagrange_weights(nodes, times_[middle]);
  std::vector<Complex> miss(first_.size());
  double magnification = 0;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const std::vector<Complex>& row = rows_[k < middle ? k : k + 1];
    const std::vector<Complex>& truth = rows_[middle];
    magnification += std::abs(weights[k]);
    for (std::size_t i = 0; i < miss.size(); ++i) {
      miss[i] += weights[k] * (row[i] - truth[i]);
    }
  }
  // Uneven rows make this prediction far worse than an interpolation between them.
  const double excess = std::max(1.0, magnification / 4);
  const double worst =
      std::norm(std::ranges::max(miss, {}, [](Complex z) { return std::norm(z); }));
  if (worst / (excess * excess) >= miss_squared_.value_or(0)) {
    miss_squared_ = worst / (excess * excess);
    worst_time_ = times_[middle];
  }
}

WorldtubeResolution ResolutionMeter::result(double precision) const {
  const double noise = noise_factor * precision + transform_noise;
  const auto relative = [&](double error, double signal) {
    return signal <= noise ? 0 : error / std::max(signal, error);
  };
  const auto small = [&](double error, double signal) {
    return error <= std::max(noise, resolved * signal);
  };
  WorldtubeResolution resolution;
  for (const double square : spectrum_squared_) {
    resolution.spectrum.push_back(std::sqrt(square));
  }
  if (resolution.spectrum.size() > 1) {
    // Symmetry can empty every other l.
    const auto aspherical = std::span<const double>(resolution.spectrum).subspan(1);
    const auto highest = aspherical.last(std::min<std::size_t>(2, aspherical.size()));
    resolution.angular_error = relative(largest_of(highest), largest_of(aspherical));
    resolution.l_max_resolves = small(largest_of(highest), largest_of(aspherical));
  }
  if (miss_squared_) {
    resolution.time_error = relative(std::sqrt(*miss_squared_), std::sqrt(change_squared_));
    resolution.cadence_resolves = small(std::sqrt(*miss_squared_), std::sqrt(change_squared_));
    resolution.worst_time = worst_time_;
  }
  return resolution;
}

}  // namespace nullcone::runtime
