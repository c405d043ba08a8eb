#include "nullcone/reports/figures/ruler.hpp"

#include "nullcone/reports/text/numbers.hpp"

namespace nullcone::reports {

namespace {

constexpr int most_ticks = 7;
/// Nearer the ends of the double range, the arithmetic of an axis itself would overflow.
constexpr double extreme = 1e280;
/// Values that agree to this share get an axis as if they were one.
constexpr double resolution = 1e-12;

/// Multiples of 1, 2 or 5 times a power of ten.
std::vector<Tick> even_ticks(double low, double high) {
  const double least_step = (high - low) / (most_ticks - 1);
  const double decade = std::pow(10, std::floor(std::log10(least_step)));
  double step = 10 * decade;
  for (const double multiple : {5, 2, 1}) {
    step = multiple * decade >= least_step ? multiple * decade : step;
  }
  const double largest = std::max(std::abs(low), std::abs(high));
  const int needed = 2 + static_cast<int>(std::log10(largest / decade));
  const int digits = std::max(needed, 5);
  std::vector<Tick> ticks;
  for (double count = std::ceil(low / step); count * step <= high; ++count) {
    ticks.push_back({count * step, number_text(count * step, digits)});
  }
  return ticks;
}

}  // namespace

bool plottable(double value, results::Scale scale) {
  return std::abs(value) < extreme && (scale == results::Scale::linear || value > 1 / extreme);
}

Ruler::Ruler(results::Scale scale, std::span<const double> values)
    : logarithmic_(scale == results::Scale::log) {
  if (values.empty()) {
    return;
  }
  const auto [least, greatest] = std::minmax_element(values.begin(), values.end());
  low_ = logarithmic_ ? std::log10(*least) : *least;
  high_ = logarithmic_ ? std::log10(*greatest) : *greatest;
  double room = 0.04 * span();
  if (span() <= resolution * std::abs(high_) + (logarithmic_ ? resolution : 1 / extreme)) {
    room = logarithmic_ || std::abs(high_) < 1 / extreme ? 1 : std::abs(high_) / 2;
  }
  low_ -= room;
  high_ += room;
}

double Ruler::place(double value) const {
  return ((logarithmic_ ? std::log10(value) : value) - low_) / span();
}

std::vector<Tick> Ruler::ticks() const {
  return logarithmic_ ? logarithmic_ticks() : even_ticks(low_, high_);
}

std::vector<Tick> Ruler::logarithmic_ticks() const {
  const int stride = static_cast<int>(std::ceil(span() / most_ticks));
  const std::vector<double> multiples =
      span() < 1.1 ? std::vector{1.0, 1.5, 2.0, 3.0, 5.0, 7.0} : std::vector{1.0, 2.0, 5.0};
  std::vector<Tick> decades;
  std::vector<Tick> finer;
  for (int power = static_cast<int>(std::floor(low_)); power <= high_; ++power) {
    if (power >= low_ && power % stride == 0) {
      const std::string sign = power < 0 ? "−" : "";
      decades.push_back({std::pow(10, power), "10", sign + std::to_string(std::abs(power))});
    }
    for (const double multiple : multiples) {
      const double value = multiple * std::pow(10, power);
      if (place(value) >= 0 && place(value) <= 1) {
        finer.push_back({value, number_text(value)});
      }
    }
  }
  if (decades.size() >= 3 || finer.size() > most_ticks + 1) {
    return decades;
  }
  return finer.size() >= 3 ? finer : even_ticks(std::pow(10, low_), std::pow(10, high_));
}

}  // namespace nullcone::reports
