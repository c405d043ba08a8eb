#pragma once

#include <span>
#include <vector>

#include "nullcone/runtime/worldtube/cauchy_data.hpp"

namespace nullcone::runtime {

std::vector<Complex> values_on(const GaussSphere& sphere, const Modes& f);

/// Adds `factor` times f, in the modes that both have.
void add_to(Modes& sum, double factor, const Modes& f);

/// The modes of a real scalar, without the rounding error that a large constant part would spread.
Modes real_modes(const GaussSphere& sphere, std::span<const double> values);

/// The values of real scalars of one l_max, which go through the transform two at a time.
class RealValues {
 public:
  RealValues(const GaussSphere& sphere, std::span<const Modes> fields);

  double operator()(std::size_t field, std::size_t ray) const {
    const Complex pair = pairs_[field / 2][ray];
    return field % 2 == 0 ? pair.real() : pair.imag();
  }

  /// For the ten Cauchy fields.
  CauchyFields<double> cauchy_fields(std::size_t ray) const {
    CauchyFields<double> f;
    for (std::size_t i = 0; i < f.size(); ++i) {
      f[i] = (*this)(i, ray);
    }
    return f;
  }

 private:
  std::vector<std::vector<Complex>> pairs_;
};

/// Keeps the real part of a scalar. Returns the size of the largest mode of what is dropped.
double drop_imaginary_part(Modes& f);

}  // namespace nullcone::runtime
