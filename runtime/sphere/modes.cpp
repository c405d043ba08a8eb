#include "nullcone/runtime/sphere/modes.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "nullcone/runtime/sphere/harmonics.hpp"
#include "nullcone/runtime/support/vector_clones.hpp"

namespace nullcone::runtime {
namespace {

Modes ladder(const Modes& f, int spin_change, double (*factor)(Spin, int)) {
  Modes result(Spin{weight(f.spin) + spin_change}, f.l_max);
  for (int l = 0; l <= f.l_max; ++l) {
    const double scale = factor(f.spin, l);
    for (int m = -l; m <= l; ++m) {
      result(l, m) = scale * f(l, m);
    }
  }
  return result;
}

/// Rays are evaluated in blocks, one to a vector lane, with enough to hide a recurrence's latency.
constexpr std::size_t block_size = 16;
using Lanes = std::array<double, block_size>;

struct ComplexLanes {
  Lanes re{};
  Lanes im{};
};

/// Evaluates the fields of one spin on one block of rays after another.
class BlockEvaluator {
 public:
  explicit BlockEvaluator(std::vector<Evaluation> fields)
      : fields_(std::move(fields)), spin_(fields_.front().field->spin), sums_(fields_.size()) {
    for (const Evaluation& each : fields_) {
      l_max_ = std::max(l_max_, each.field->l_max);
    }
    for (int m = -l_max_; m <= l_max_; ++m) {
      recurrences_.emplace_back(spin_, m, l_max_);
    }
    cos_powers_.resize(l_max_ + std::abs(weight(spin_)) + 1);
    sin_powers_.resize(cos_powers_.size());
    polar_.resize(cos_powers_.size());
    azimuthal_.resize(l_max_ + 1);
  }

  NULLCONE_VECTOR_CLONES void evaluate(std::span<const RayAngles> block, std::size_t first_ray) {
    tabulate_powers(block);
    std::fill(sums_.begin(), sums_.end(), ComplexLanes{});
    for (int m = -l_max_; m <= l_max_; ++m) {
      const PolarRecurrence& recurrence = recurrences_[m + l_max_];
      tabulate_polar(recurrence);
      for (std::size_t f = 0; f < fields_.size(); ++f) {
        add_order(*fields_[f].field, m, recurrence.first_l, sums_[f]);
      }
    }
    for (std::size_t i = 0; i < block.size(); ++i) {
      const Complex turn = std::pow(block[i].dyad_phase, weight(spin_));
      for (std::size_t f = 0; f < fields_.size(); ++f) {
        fields_[f].values[first_ray + i] = turn * Complex(sums_[f].re[i], sums_[f].im[i]);
      }
    }
  }

 private:
  void tabulate_powers(std::span<const RayAngles> block) {
    Lanes cos_half{};
    Lanes sin_half{};
    ComplexLanes azimuth;
    for (std::size_t i = 0; i < block.size(); ++i) {
      cos_theta_[i] = block[i].cos_theta;
      cos_half[i] = block[i].cos_half_theta;
      sin_half[i] = block[i].sin_half_theta;
      azimuth.re[i] = block[i].azimuth.real();
      azimuth.im[i] = block[i].azimuth.imag();
    }
    cos_powers_[0].fill(1);
    sin_powers_[0].fill(1);
    azimuthal_[0].re.fill(1);
    for (std::size_t k = 1; k < cos_powers_.size(); ++k) {
#pragma omp simd
      for (std::size_t i = 0; i < block_size; ++i) {
        cos_powers_[k][i] = cos_powers_[k - 1][i] * cos_half[i];
        sin_powers_[k][i] = sin_powers_[k - 1][i] * sin_half[i];
      }
    }
    for (std::size_t m = 1; m < azimuthal_.size(); ++m) {
      const ComplexLanes& last = azimuthal_[m - 1];
#pragma omp simd
      for (std::size_t i = 0; i < block_size; ++i) {
        azimuthal_[m].re[i] = last.re[i] * azimuth.re[i] - last.im[i] * azimuth.im[i];
        azimuthal_[m].im[i] = last.re[i] * azimuth.im[i] + last.im[i] * azimuth.re[i];
      }
    }
  }

  void tabulate_polar(const PolarRecurrence& recurrence) {
    const Lanes& cos_power = cos_powers_[recurrence.cos_power];
    const Lanes& sin_power = sin_powers_[recurrence.sin_power];
    Lanes* y = &polar_[recurrence.first_l];
#pragma omp simd
    for (std::size_t i = 0; i < block_size; ++i) {
      y[0][i] = recurrence.scale * cos_power[i] * sin_power[i];
    }
    // The first step has no earlier term, and its factor for one is zero.
    const Lanes* below = y;
    for (const PolarRecurrence::Step step : recurrence.steps) {
#pragma omp simd
      for (std::size_t i = 0; i < block_size; ++i) {
        y[1][i] =
            (step.slope * cos_theta_[i] + step.offset) * y[0][i] - step.previous * (*below)[i];
      }
      below = y++;
    }
  }

  void add_order(const Modes& f, int m, int first_l, ComplexLanes& sum) const {
    ComplexLanes order;
    for (int l = first_l; l <= f.l_max; ++l) {
      const double re = f(l, m).real();
      const double im = f(l, m).imag();
#pragma omp simd
      for (std::size_t i = 0; i < block_size; ++i) {
        order.re[i] += re * polar_[l][i];
        order.im[i] += im * polar_[l][i];
      }
    }
    const ComplexLanes& wave = azimuthal_[std::abs(m)];
    const double sign = m < 0 ? -1 : 1;
#pragma omp simd
    for (std::size_t i = 0; i < block_size; ++i) {
      sum.re[i] += order.re[i] * wave.re[i] - sign * order.im[i] * wave.im[i];
      sum.im[i] += order.im[i] * wave.re[i] + sign * order.re[i] * wave.im[i];
    }
  }

  std::vector<Evaluation> fields_;
  Spin spin_;
  int l_max_ = 0;
  std::vector<PolarRecurrence> recurrences_;
  Lanes cos_theta_{};
  std::vector<Lanes> cos_powers_;
  std::vector<Lanes> sin_powers_;
  std::vector<Lanes> polar_;
  std::vector<ComplexLanes> azimuthal_;
  std::vector<ComplexLanes> sums_;
};

}  // namespace

Modes eth(const Modes& f) {
  return ladder(f, 1, eth_factor);
}

Modes ethb(const Modes& f) {
  return ladder(f, -1, ethb_factor);
}

Modes conj(const Modes& f) {
  Modes result(Spin{-weight(f.spin)}, f.l_max);
  for (int l = 0; l <= f.l_max; ++l) {
    for (int m = -l; m <= l; ++m) {
      const double sign = (weight(f.spin) + m) % 2 == 0 ? 1 : -1;
      result(l, m) = sign * std::conj(f(l, -m));
    }
  }
  return result;
}

Modes resized(const Modes& f, int l_max) {
  Modes result(f.spin, l_max);
  std::copy_n(f.values.begin(), std::min(f.values.size(), result.values.size()),
              result.values.begin());
  return result;
}

void evaluate(const Modes& f, std::span<const Ray> rays, std::span<Complex> values) {
  const Evaluation only{&f, values};
  evaluate({&only, 1}, rays);
}

void evaluate(std::span<const Evaluation> fields, std::span<const Ray> rays) {
  std::map<Spin, std::vector<Evaluation>> by_spin;
  for (const Evaluation& each : fields) {
    by_spin[each.field->spin].push_back(each);
  }
  const std::vector<RayAngles> angles(rays.begin(), rays.end());
  for (auto& [spin, group] : by_spin) {
    BlockEvaluator evaluator(std::move(group));
    for (std::size_t first = 0; first < rays.size(); first += block_size) {
      const std::size_t count = std::min(block_size, rays.size() - first);
      evaluator.evaluate(std::span(angles).subspan(first, count), first);
    }
  }
}

}  // namespace nullcone::runtime
