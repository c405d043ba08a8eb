#include "nullcone/runtime/sphere/gauss_sphere.hpp"

#include <algorithm>
#include <map>
#include <mutex>
#include <numbers>

#include "nullcone/runtime/sphere/harmonics.hpp"
#include "nullcone/runtime/sphere/matrix_product.hpp"

// Both halves of a transform are matrix products. The harmonic of -m is (-1)^(l+s) times that of m
// on the ring's image in the equator, so the two share a table. A field on a ring is the sum over
// m >= 0 of C cos(m phi) + i S sin(m phi), and the sums for phi < pi give the rest by reflection.

namespace nullcone::runtime {
namespace {

/// Rows of complex numbers, each with its real parts and then its imaginary ones.
class ComplexRows {
 public:
  ComplexRows(int rows, int width) : width_(width), values_(std::size_t{2} * rows * width) {}

  double* data() { return values_.data(); }
  const double* data() const { return values_.data(); }

  Complex get(int row, int column) const {
    return {values_[2 * row * width_ + column], values_[(2 * row + 1) * width_ + column]};
  }
  void set(int row, int column, Complex value) {
    values_[2 * row * width_ + column] = value.real();
    values_[(2 * row + 1) * width_ + column] = value.imag();
  }

 private:
  int width_;
  Reals values_;
};

Complex times_i(Complex z) {
  return {-z.imag(), z.real()};
}

double mirror_sign(Spin spin, int l) {
  return (l + weight(spin)) % 2 == 0 ? 1 : -1;
}

}  // namespace

struct GaussSphere::Tables {
  explicit Tables(int l);

  /// The harmonics of one m >= 0 at phi = 0, for l from m.
  struct Order {
    Reals by_l;     ///< a row of rings for each l
    Reals by_ring;  ///< a row of l for each ring, times the area of its rays
  };
  const std::vector<Order>& orders(Spin spin) const;

  /// The matrices are symmetric, so one product serves both directions.
  ComplexRows fourier(const Reals& matrix, const ComplexRows& in) const {
    ComplexRows out(size, width);
    const int columns = 2 * width;
    multiply({size, size, columns}, {matrix.data(), size}, {in.data(), columns},
             {out.data(), columns});
    return out;
  }

  int size;      ///< l_max + 1, which is the number of rings
  int width;     ///< that, padded
  int per_ring;  ///< rays
  std::vector<Ray> rays;
  Reals cosines;
  Reals sines;
  mutable std::mutex orders_mutex;
  mutable std::map<Spin, std::vector<Order>> orders_by_spin;
};

GaussSphere::Tables::Tables(int l)
    : size(l + 1),
      width(padded_columns(size)),
      per_ring(2 * l + 1),
      rays(ring_rays(gauss_rings(size), per_ring)) {
  for (int k = 0; k < size; ++k) {
    for (int m = 0; m < size; ++m) {
      const double angle = 2 * std::numbers::pi * (k * m % per_ring) / per_ring;
      cosines.push_back(std::cos(angle));
      sines.push_back(std::sin(angle));
    }
  }
}

const std::vector<GaussSphere::Tables::Order>& GaussSphere::Tables::orders(Spin spin) const {
  const std::scoped_lock lock(orders_mutex);
  std::vector<Order>& orders = orders_by_spin[spin];
  for (int m = static_cast<int>(orders.size()); m < size; ++m) {
    const PolarRecurrence recurrence(spin, m, size - 1);
    const std::size_t count = padded_columns(size - m);
    Order order{Reals(count * width), Reals(count * size)};
    for (std::size_t j = 0; j < static_cast<std::size_t>(size); ++j) {
      const Ray& ray = rays[j * per_ring];
      const std::vector<double> y = recurrence.values(RayAngles(ray));
      for (int l = recurrence.first_l; l < size; ++l) {
        order.by_l[j + std::size_t{1} * (l - m) * width] = y[l - recurrence.first_l];
        order.by_ring[j * count + l - m] = ray.area * y[l - recurrence.first_l];
      }
    }
    orders.push_back(std::move(order));
  }
  return orders;
}

GaussSphere::GaussSphere(int l_max) : tables_(std::make_shared<const Tables>(l_max)) {}

int GaussSphere::l_max() const {
  return tables_->size - 1;
}

std::span<const Ray> GaussSphere::rays() const {
  return tables_->rays;
}

Modes GaussSphere::analyze(Spin spin, std::span<const Complex> values) const {
  const Tables& t = *tables_;
  ComplexRows even(t.size, t.width);
  ComplexRows odd(t.size, t.width);
  for (int j = 0; j < t.size; ++j) {
    const Complex* ring = &values[std::size_t{1} * j * t.per_ring];
    even.set(0, j, ring[0]);
    for (int k = 1; k < t.size; ++k) {
      even.set(k, j, ring[k] + ring[t.per_ring - k]);
      odd.set(k, j, times_i(ring[t.per_ring - k] - ring[k]));
    }
  }
  const ComplexRows cosines = t.fourier(t.cosines, even);
  const ComplexRows sines = t.fourier(t.sines, odd);

  const std::vector<Tables::Order>& orders = t.orders(spin);
  ComplexRows on_rings(2, t.width);
  ComplexRows by_l(2, t.width);
  Modes f(spin, l_max());
  for (int m = 0; m < t.size; ++m) {
    for (int j = 0; j < t.size; ++j) {
      on_rings.set(0, j, cosines.get(m, j) + sines.get(m, j));
      on_rings.set(1, l_max() - j, cosines.get(m, j) - sines.get(m, j));
    }
    const int columns = padded_columns(t.size - m);
    multiply({4, t.size, columns}, {on_rings.data(), t.width}, {orders[m].by_ring.data(), columns},
             {by_l.data(), t.width});
    for (int l = m; l < t.size; ++l) {
      f(l, -m) = mirror_sign(spin, l) * by_l.get(1, l - m);
      f(l, m) = by_l.get(0, l - m);
    }
  }
  return f;
}

void GaussSphere::synthesize(const Modes& f, std::span<Complex> values) const {
  const Tables& t = *tables_;
  const int top = std::min(f.l_max, l_max());
  const std::vector<Tables::Order>& orders = t.orders(f.spin);
  ComplexRows by_l(2, t.width);
  ComplexRows on_rings(2, t.width);
  ComplexRows cosines(t.size, t.width);
  ComplexRows sines(t.size, t.width);
  for (int m = 0; m <= top; ++m) {
    for (int l = m; l <= top; ++l) {
      by_l.set(0, l - m, f(l, m));
      by_l.set(1, l - m, m == 0 ? 0 : mirror_sign(f.spin, l) * f(l, -m));
    }
    multiply({4, top + 1 - m, t.width}, {by_l.data(), t.width}, {orders[m].by_l.data(), t.width},
             {on_rings.data(), t.width});
    for (int j = 0; j < t.size; ++j) {
      cosines.set(m, j, on_rings.get(0, j) + on_rings.get(1, l_max() - j));
      sines.set(m, j, on_rings.get(0, j) - on_rings.get(1, l_max() - j));
    }
  }

  const ComplexRows even = t.fourier(t.cosines, cosines);
  const ComplexRows odd = t.fourier(t.sines, sines);
  for (int j = 0; j < t.size; ++j) {
    Complex* ring = &values[std::size_t{1} * j * t.per_ring];
    ring[0] = even.get(0, j);
    for (int k = 1; k < t.size; ++k) {
      ring[k] = even.get(k, j) + times_i(odd.get(k, j));
      ring[t.per_ring - k] = even.get(k, j) - times_i(odd.get(k, j));
    }
  }
}

}  // namespace nullcone::runtime
