#pragma once

#include "nullcone/runtime/spectral/schedule.hpp"

namespace nullcone::runtime {

/// A chunk of a band, and the thread that works on it.
struct Place {
  int thread = 0;
  int band = 0;
  int chunk = 0;
};

/// The memory of a schedule's arrays. Each thread has its own copy of those smaller than the cone.
class ConeArrays {
 public:
  ConeArrays(const std::vector<Extent>& extents, const BandedSphere& sphere, int width,
             int threads);

  int rays_per_chunk() const { return rays_per_chunk_; }

  /// Null for no_array.
  double* at(ArrayIndex array, Place place = {}) {
    return array == no_array ? nullptr : &storage_[offset(array, place)];
  }
  const double* at(ArrayIndex array, Place place = {}) const {
    return array == no_array ? nullptr : &storage_[offset(array, place)];
  }
  BandParts<double> at(ArrayParts parts, Place place = {}) {
    return {at(parts.re, place), at(parts.im, place)};
  }
  BandParts<const double> read(ArrayParts parts, Place place = {}) const {
    return {at(parts.re, place), at(parts.im, place)};
  }

 private:
  struct Layout {
    std::size_t first = 0;
    std::size_t per_thread = 0;
    std::size_t per_band = 0;
    std::size_t per_chunk = 0;
  };

  std::size_t offset(ArrayIndex array, Place place) const {
    const Layout& layout = layouts_[array];
    return layout.first + place.thread * layout.per_thread + place.band * layout.per_band +
           place.chunk * layout.per_chunk;
  }

  int rays_per_chunk_;
  std::vector<Layout> layouts_;
  Reals storage_;
};

}  // namespace nullcone::runtime
