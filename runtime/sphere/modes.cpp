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

/// Rings are evaluated in blocks, one to a vector lane. A lone ray is a ring of one.
constexpr std::size_t block_size = 8;
using Lanes = std::array<double, block_size>;

struct ComplexLanes {
  Lanes re{};
  Lanes im{};
};

/// The length of the runs of rays with one polar angle, if they all have the same length, or 1.
std::size_t rays_per_ring(std::span<const RayAngles> rays) {
  const auto on_ring_of = [](const RayAngles& a, const RayAngles& b) {
    constexpr double rounding = 1e-15;
    return a.cos_theta == b.cos_theta && std::abs(a.sin_half_theta - b.sin_half_theta) < rounding &&
           std::abs(a.cos_half_theta - b.cos_half_theta) < rounding;
  };
  std::size_t length = 1;
  while (length < rays.size() && on_ring_of(rays[length], rays[0])) {
    ++length;
  }
  for (std::size_t i = 0; i < rays.size(); ++i) {
    if (!on_ring_of(rays[i], rays[i - i % length])) {
      return 1;
    }
  }
  return rays.size() % length == 0 ? length : 1;
}

Complex power_of_phase(Complex phase, int exponent) {
  Complex power = 1;
  for (int i = 0; i < std::abs(exponent); ++i) {
    power *= phase;
  }
  return exponent < 0 ? std::conj(power) : power;
}

/// Sums over l once for each ring, and over m for each ray.
class BlockEvaluator {
 public:
  explicit BlockEvaluator(std::span<const Evaluation> fields) : fields_(fields) {
    int most_spin = 0;
    for (const Evaluation& each : fields) {
      l_max_ = std::max(l_max_, each.field->l_max);
      most_spin = std::max(most_spin, std::abs(weight(each.field->spin)));
      recurrences_[each.field->spin];
    }
    for (auto& [spin, recurrences] : recurrences_) {
      for (int m = -l_max_; m <= l_max_; ++m) {
        recurrences.emplace_back(spin, m, l_max_);
      }
    }
    cos_powers_.resize(l_max_ + most_spin + 1);
    sin_powers_.resize(cos_powers_.size());
    polar_.resize(cos_powers_.size());
    waves_.resize(l_max_ + 1);
    fourier_.assign(fields.size(), {waves_, waves_});
  }

  /// `block` is up to block_size whole rings.
  NULLCONE_VECTOR_CLONES void evaluate(std::span<const RayAngles> block, std::size_t per_ring,
                                       std::size_t first_ray) {
    tabulate_powers(block, per_ring);
    for (const auto& [spin, recurrences] : recurrences_) {
      for (int m = 0; m <= l_max_; ++m) {
        add_order(spin, m, recurrences[l_max_ + m]);
        if (m > 0) {
          add_order(spin, -m, recurrences[l_max_ - m]);
        }
      }
    }
    for (std::size_t k = 0; k < per_ring; ++k) {
      tabulate_waves(block.subspan(k), per_ring);
      for (std::size_t f = 0; f < fields_.size(); ++f) {
        const ComplexLanes sum = sum_over_m(fourier_[f]);
        for (std::size_t lane = 0, i = k; i < block.size(); ++lane, i += per_ring) {
          const Complex turn = power_of_phase(block[i].dyad_phase, weight(fields_[f].field->spin));
          fields_[f].values[first_ray + i] = turn * Complex(sum.re[lane], sum.im[lane]);
        }
      }
    }
  }

 private:
  /// A field on a ring is the sum over m >= 0 of cosines[m] cos(m phi) + i sines[m] sin(m phi).
  struct Fourier {
    std::vector<ComplexLanes> cosines;
    std::vector<ComplexLanes> sines;
  };

  void tabulate_powers(std::span<const RayAngles> block, std::size_t per_ring) {
    Lanes cos_half{};
    Lanes sin_half{};
    for (std::size_t lane = 0, i = 0; i < block.size(); ++lane, i += per_ring) {
      cos_theta_[lane] = block[i].cos_theta;
      cos_half[lane] = block[i].cos_half_theta;
      sin_half[lane] = block[i].sin_half_theta;
    }
    cos_powers_[0].fill(1);
    sin_powers_[0].fill(1);
    for (std::size_t k = 1; k < cos_powers_.size(); ++k) {
#pragma omp simd
      for (std::size_t i = 0; i < block_size; ++i) {
        cos_powers_[k][i] = cos_powers_[k - 1][i] * cos_half[i];
        sin_powers_[k][i] = sin_powers_[k - 1][i] * sin_half[i];
      }
    }
  }

  void tabulate_waves(std::span<const RayAngles> block, std::size_t per_ring) {
    ComplexLanes azimuth;
    for (std::size_t lane = 0, i = 0; i < block.size(); ++lane, i += per_ring) {
      azimuth.re[lane] = block[i].azimuth.real();
      azimuth.im[lane] = block[i].azimuth.imag();
    }
    waves_[0].re.fill(1);
    for (std::size_t m = 1; m < waves_.size(); ++m) {
      const ComplexLanes& last = waves_[m - 1];
#pragma omp simd
      for (std::size_t i = 0; i < block_size; ++i) {
        waves_[m].re[i] = last.re[i] * azimuth.re[i] - last.im[i] * azimuth.im[i];
        waves_[m].im[i] = last.re[i] * azimuth.im[i] + last.im[i] * azimuth.re[i];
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

  /// An order m > 0 must come before -m.
  void add_order(Spin spin, int m, const PolarRecurrence& recurrence) {
    tabulate_polar(recurrence);
    for (std::size_t f = 0; f < fields_.size(); ++f) {
      if (fields_[f].field->spin != spin) {
        continue;
      }
      const ComplexLanes order = sum_over_l(*fields_[f].field, m, recurrence.first_l);
      ComplexLanes& cosine = fourier_[f].cosines[std::abs(m)];
      ComplexLanes& sine = fourier_[f].sines[std::abs(m)];
      const ComplexLanes positive = m < 0 ? cosine : ComplexLanes{};
#pragma omp simd
      for (std::size_t i = 0; i < block_size; ++i) {
        cosine.re[i] = positive.re[i] + order.re[i];
        cosine.im[i] = positive.im[i] + order.im[i];
        sine.re[i] = positive.re[i] - order.re[i];
        sine.im[i] = positive.im[i] - order.im[i];
      }
    }
  }

  ComplexLanes sum_over_l(const Modes& f, int m, int first_l) const {
    ComplexLanes sum;
    for (int l = first_l; l <= f.l_max; ++l) {
      const double re = f(l, m).real();
      const double im = f(l, m).imag();
#pragma omp simd
      for (std::size_t i = 0; i < block_size; ++i) {
        sum.re[i] += re * polar_[l][i];
        sum.im[i] += im * polar_[l][i];
      }
    }
    return sum;
  }

  ComplexLanes sum_over_m(const Fourier& f) const {
    ComplexLanes even;
    ComplexLanes odd;
    for (std::size_t m = 0; m < waves_.size(); ++m) {
#pragma omp simd
      for (std::size_t i = 0; i < block_size; ++i) {
        even.re[i] += f.cosines[m].re[i] * waves_[m].re[i];
        even.im[i] += f.cosines[m].im[i] * waves_[m].re[i];
        odd.re[i] += f.sines[m].re[i] * waves_[m].im[i];
        odd.im[i] += f.sines[m].im[i] * waves_[m].im[i];
      }
    }
#pragma omp simd
    for (std::size_t i = 0; i < block_size; ++i) {
      even.re[i] -= odd.im[i];
      even.im[i] += odd.re[i];
    }
    return even;
  }

  std::span<const Evaluation> fields_;
  int l_max_ = 0;
  std::map<Spin, std::vector<PolarRecurrence>> recurrences_;
  Lanes cos_theta_{};
  std::vector<Lanes> cos_powers_;
  std::vector<Lanes> sin_powers_;
  std::vector<Lanes> polar_;
  std::vector<ComplexLanes> waves_;
  std::vector<Fourier> fourier_;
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

double l2_norm(const Modes& f) {
  double sum = 0;
  for (const Complex& value : f.values) {
    sum += std::norm(value);
  }
  return std::sqrt(sum);
}

void evaluate(const Modes& f, std::span<const Ray> rays, std::span<Complex> values) {
  const Evaluation only{&f, values};
  evaluate({&only, 1}, rays);
}

void evaluate(std::span<const Evaluation> fields, std::span<const Ray> rays) {
  const std::vector<RayAngles> angles(rays.begin(), rays.end());
  const std::size_t per_ring = rays_per_ring(angles);
  BlockEvaluator evaluator(fields);
  for (std::size_t first = 0; first < rays.size(); first += block_size * per_ring) {
    const std::size_t count = std::min(block_size * per_ring, rays.size() - first);
    evaluator.evaluate(std::span(angles).subspan(first, count), per_ring, first);
  }
}

}  // namespace nullcone::runtime
