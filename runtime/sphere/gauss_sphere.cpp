#include "nullcone/runtime/sphere/gauss_sphere.hpp"

#include <algorithm>
#include <map>
#include <mutex>
#include <numbers>

#include "nullcone/runtime/sphere/harmonics.hpp"
#include "nullcone/runtime/sphere/matrix_product.hpp"
#include "nullcone/runtime/support/vector_clones.hpp"

namespace nullcone::runtime {

// A field on a ring is the sum over m >= 0 of C_m cos(m phi) + S_m sin(m phi). The two sums are
// taken for phi < pi only, on all the rings at once, and give the other half by reflection.
struct GaussSphere::Tables {
  explicit Tables(int l);

  /// y_l on every ring, for each m and l in the order of Modes.
  const Reals& polar(Spin spin) const;

  /// Rows of complex values on every ring, the real parts first.
  struct RingRows {
    explicit RingRows(const Tables& tables)
        : width(tables.width), values(std::size_t{2} * tables.size * width) {}
    double* re(int row) { return &values[std::size_t{2} * row * width]; }
    double* im(int row) { return re(row) + width; }

    int width;
    Reals values;
  };

  /// The matrices are symmetric, so one product serves both directions.
  RingRows fourier(const Reals& matrix, const RingRows& in) const {
    RingRows out(*this);
    const int columns = 2 * width;
    multiply({size, size, columns}, {matrix.data(), size}, {in.values.data(), columns},
             {out.values.data(), columns});
    return out;
  }

  int size;   ///< l_max + 1
  int width;  ///< the number of rings, padded
  std::vector<GaussRing> rings;
  std::vector<Ray> rays;
  Reals cosines;
  Reals sines;
  mutable std::mutex polar_mutex;
  mutable std::map<Spin, Reals> polar_by_spin;
};

GaussSphere::Tables::Tables(int l)
    : size(l + 1),
      width(padded_columns(size)),
      rings(gauss_rings(size)),
      rays(ring_rays(rings, 2 * l + 1)) {
  for (int k = 0; k < size; ++k) {
    for (int m = 0; m < size; ++m) {
      const double angle = 2 * std::numbers::pi * (k * m % (2 * l + 1)) / (2 * l + 1);
      cosines.push_back(std::cos(angle));
      sines.push_back(std::sin(angle));
    }
  }
}

const Reals& GaussSphere::Tables::polar(Spin spin) const {
  const std::scoped_lock lock(polar_mutex);
  Reals& table = polar_by_spin[spin];
  if (!table.empty()) {
    return table;
  }
  table.resize(std::size_t{1} * size * size * width);
  for (int m = 1 - size; m < size; ++m) {
    const PolarRecurrence recurrence(spin, m, size - 1);
    for (int j = 0; j < size; ++j) {
      const auto y = recurrence.values(RayAngles(polar_ray(rings[j].theta, 0)));
      for (int l = recurrence.first_l; l < size; ++l) {
        table[(l * l + l + m) * width + j] = y[l - recurrence.first_l];
      }
    }
  }
  return table;
}

namespace {

/// Adds f_lm y_lm, for the given sign of m, to row |m| of `rings`.
NULLCONE_VECTOR_CLONES
void sum_over_l(const Modes& f, int l_max, int sign, Rows<const double> polar, Rows<double> rings) {
  const std::ptrdiff_t width = polar.stride;
  for (int l = 0; l <= l_max; ++l) {
    for (int m = sign > 0 ? 0 : 1; m <= l; ++m) {
      const Complex mode = f(l, sign * m);
      const double* y = polar[l * l + l + sign * m];
      double* row = rings[m];
#pragma omp simd
      for (std::ptrdiff_t j = 0; j < width; ++j) {
        row[j] += mode.real() * y[j];
        row[width + j] += mode.imag() * y[j];
      }
    }
  }
}

/// Sets f_lm, for the given sign of m, to the sum over the rings of y_lm times row |m|.
NULLCONE_VECTOR_CLONES
void sum_over_rings(Modes& f, int sign, Rows<const double> polar, Rows<const double> rings) {
  const std::ptrdiff_t width = polar.stride;
  for (int l = 0; l <= f.l_max; ++l) {
    for (int m = sign > 0 ? 0 : 1; m <= l; ++m) {
      const double* y = polar[l * l + l + sign * m];
      const double* row = rings[m];
      double re = 0;
      double im = 0;
#pragma omp simd reduction(+ : re, im)
      for (std::ptrdiff_t j = 0; j < width; ++j) {
        re += row[j] * y[j];
        im += row[width + j] * y[j];
      }
      f(l, sign * m) = {re, im};
    }
  }
}

/// Replaces the rows a and b by a + b and a - b.
void sum_and_difference(Reals& a, Reals& b) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double sum = a[i] + b[i];
    b[i] = a[i] - b[i];
    a[i] = sum;
  }
}

}  // namespace

GaussSphere::GaussSphere(int l_max) : tables_(std::make_shared<const Tables>(l_max)) {}

int GaussSphere::l_max() const {
  return tables_->size - 1;
}

std::span<const Ray> GaussSphere::rays() const {
  return tables_->rays;
}

Modes GaussSphere::analyze(Spin spin, std::span<const Complex> values) const {
  const Tables& t = *tables_;
  const int per_ring = 2 * l_max() + 1;
  Tables::RingRows even(t);
  Tables::RingRows odd(t);
  for (int j = 0; j < t.size; ++j) {
    const Complex* ring = &values[std::size_t{1} * j * per_ring];
    const double area = t.rays[std::size_t{1} * j * per_ring].area;
    for (int k = 0; k < t.size; ++k) {
      const Complex mirror = k == 0 ? 0 : ring[per_ring - k];
      const Complex sum = area * (ring[k] + mirror);
      const Complex difference = area * (ring[k] - mirror);
      even.re(k)[j] = sum.real();
      even.im(k)[j] = sum.imag();
      odd.re(k)[j] = difference.imag();
      odd.im(k)[j] = -difference.real();
    }
  }
  auto positive = t.fourier(t.cosines, even);
  auto negative = t.fourier(t.sines, odd);
  sum_and_difference(positive.values, negative.values);
  Modes f(spin, l_max());
  const Rows<const double> polar{t.polar(spin).data(), t.width};
  sum_over_rings(f, 1, polar, {positive.values.data(), 2 * polar.stride});
  sum_over_rings(f, -1, polar, {negative.values.data(), 2 * polar.stride});
  return f;
}

void GaussSphere::synthesize(const Modes& f, std::span<Complex> values) const {
  const Tables& t = *tables_;
  const int per_ring = 2 * l_max() + 1;
  const int top = std::min(f.l_max, l_max());
  const Rows<const double> polar{t.polar(f.spin).data(), t.width};
  Tables::RingRows positive(t);
  Tables::RingRows negative(t);
  sum_over_l(f, top, 1, polar, {positive.values.data(), 2 * polar.stride});
  sum_over_l(f, top, -1, polar, {negative.values.data(), 2 * polar.stride});
  sum_and_difference(positive.values, negative.values);
  auto even = t.fourier(t.cosines, positive);
  auto odd = t.fourier(t.sines, negative);
  for (int j = 0; j < t.size; ++j) {
    Complex* ring = &values[std::size_t{1} * j * per_ring];
    for (int k = 0; k < t.size; ++k) {
      const Complex cosine_sum(even.re(k)[j], even.im(k)[j]);
      const Complex sine_sum(-odd.im(k)[j], odd.re(k)[j]);
      ring[k == 0 ? 0 : per_ring - k] = cosine_sum - sine_sum;
      ring[k] = cosine_sum + sine_sum;
    }
  }
}

}  // namespace nullcone::runtime
