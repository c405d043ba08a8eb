#include "nullcone/testbeds/baseline/busy_worldtube.hpp"

#include <cmath>

namespace nullcone::testbeds {

using runtime::Complex;
using runtime::FieldIndex;
using runtime::Ray;

BusyWorldtube::BusyWorldtube(const kernels::KernelSet& kernels, double radius, double amplitude,
                             double wobble)
    : fields_(kernels.fields, kernels.field_count),
      radius_(radius),
      amplitude_(amplitude),
      wobble_(wobble) {}

Complex BusyWorldtube::pattern(FieldIndex field, const Ray& ray) const {
  const auto [nx, ny, nz] = ray.direction;
  const double tilt = 0.3 * field - 0.5;
  Complex value(0.3 + nx * ny + tilt * nz, fields_[field].real ? 0 : nz * nx - tilt * ny);
  const Complex along = 0.6 * ray.dyad[0] + tilt * ray.dyad[1] + Complex(0.3, 0.4) * ray.dyad[2];
  for (int power = 0; power < std::abs(fields_[field].spin); ++power) {
    value *= fields_[field].spin > 0 ? along : std::conj(along);
  }
  return amplitude_ * value;
}

void BusyWorldtube::sample(double u, std::span<const Ray> rays, runtime::WorldtubeSlice& slice) {
  const double swing = wobble_ * std::cos(u);
  const double du_swing = -wobble_ * std::sin(u);
  for (std::size_t ray = 0; ray < rays.size(); ++ray) {
    const auto [nx, ny, nz] = rays[ray].direction;
    slice.radius[ray] = radius_ * (1 + swing * (nz + nx * ny));
    slice.du_radius[ray] = radius_ * du_swing * (nz + nx * ny);
  }
  for (FieldIndex field = 0; field < std::ssize(fields_); ++field) {
    const double phase = std::cos(u + field);
    for (std::size_t ray = 0; ray < rays.size(); ++ray) {
      slice.fields[field].value[ray] = phase * pattern(field, rays[ray]);
    }
  }
}

runtime::VolumeData BusyWorldtube::initial_data() const {
  return [this](FieldIndex field, double u, std::span<const Ray> rays,
                std::span<const double> inverse_radius, std::span<Complex> values) {
    for (std::size_t ray = 0; ray < rays.size(); ++ray) {
      const double ratio = radius_ * inverse_radius[ray];
      values[ray] = std::cos(u + field) * pattern(field, rays[ray]) *
                    (1 + ratio + ratio * ratio * ratio) / 3.0;
    }
  };
}

}  // namespace nullcone::testbeds
