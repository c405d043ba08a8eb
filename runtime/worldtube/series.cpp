#include "nullcone/runtime/worldtube/series.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "nullcone/runtime/support/archive.hpp"
#include "nullcone/runtime/worldtube/time_stencil.hpp"
#include "nullcone/runtime/worldtube/timelike.hpp"

namespace nullcone::runtime {
namespace {

[[noreturn]] void refuse(const BondiData& data, const std::string& reason) {
  throw InputError(message("in the worldtube data at t = ", data.time, ", ", reason));
}

void require_sound(const BondiData& data, const std::string& name, const Modes& f, Spin spin) {
  const auto finite = [](Complex z) { return std::isfinite(z.real()) && std::isfinite(z.imag()); };
  if (f.l_max < 0 || std::ssize(f.values) != std::ptrdiff_t{f.l_max + 1} * (f.l_max + 1)) {
    refuse(data, message(name, " has ", f.values.size(), " modes for an l_max of ", f.l_max, "."));
  }
  if (f.spin != spin) {
    refuse(data, message(name, " has spin ", weight(f.spin), ". Expected ", weight(spin), "."));
  }
  if (!std::ranges::all_of(f.values, finite)) {
    refuse(data, name + " is not finite.");
  }
}

void require_sound(const BondiData& data) {
  require_sound(data, "the radius", data.radius, Spin{0});
  require_sound(data, "du of the radius", data.du_radius, Spin{0});
  for (const auto& [name, field] : data.fields) {
    require_sound(data, name, field.value, field.value.spin);
    if (field.dr) {
      require_sound(data, "dr(" + name + ")", *field.dr, field.value.spin);
    }
    if (field.du) {
      require_sound(data, "du(" + name + ")", *field.du, field.value.spin);
    }
  }
}

bool same_fields(const BondiData& a, const BondiData& b) {
  return std::ranges::equal(a.fields, b.fields, [](const auto& one, const auto& other) {
    return one.first == other.first && one.second.value.spin == other.second.value.spin &&
           one.second.dr.has_value() == other.second.dr.has_value() &&
           one.second.du.has_value() == other.second.du.has_value();
  });
}

}  // namespace

void PushedSeries::push(BondiData data) {
  if (finished_) {
    refuse(data, "the series has already been finished.");
  }
  if (!std::isfinite(data.time) || (!times_.empty() && data.time <= times_.back())) {
    refuse(data, "the time does not increase. Give each time once, in order.");
  }
  require_sound(data);
  if (!latest_.empty() && !same_fields(data, latest_.back())) {
    refuse(data, "the fields differ from those of earlier times.");
  }
  if (!sphere_ || sphere_->l_max() != data.radius.l_max) {
    sphere_.emplace(data.radius.l_max);
  }
  if (const auto fault = causal_fault(data, *sphere_)) {
    refuse(data, *fault);
  }
  times_.push_back(data.time);
  latest_.push_back(std::move(data));
}

void PushedSeries::finish() {
  if (times_.size() < TimeStencil::size) {
    throw InputError(message("the worldtube has too few times: ", times_.size(),
                             ", where the interpolation needs ", TimeStencil::size, "."));
  }
  finished_ = true;
}

double PushedSeries::known_until() const {
  if (finished_) {
    return times_.back();
  }
  if (times_.size() <= TimeStencil::reach) {
    return -std::numeric_limits<double>::infinity();
  }
  return times_[times_.size() - 1 - TimeStencil::reach];
}

void PushedSeries::forget_before(double u) {
  const std::size_t row = row_before(times_, u);
  while (times_.size() - latest_.size() + TimeStencil::reach < row) {
    latest_.pop_front();
  }
}

BondiData PushedSeries::read(std::size_t row) {
  return latest_.at(row - (times_.size() - latest_.size()));
}

void PushedSeries::archive(Archive& state) {
  std::size_t kept = latest_.size();
  state(times_, finished_, kept);
  latest_.resize(std::min(kept, times_.size()));
  for (BondiData& data : latest_) {
    state(data.time, data.radius, data.du_radius, data.fields);
  }
}

}  // namespace nullcone::runtime
