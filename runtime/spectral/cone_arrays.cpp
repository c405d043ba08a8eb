#include "nullcone/runtime/spectral/cone_arrays.hpp"

namespace nullcone::runtime {
namespace {

/// The most rays that divide a band evenly, and whose arrays fit a core's own caches together.
int chunk_rays(int rays_per_band, int width) {
  constexpr int most_points = 512;
  constexpr int group = kernels::spectral_point_group / column_group;
  int rays = group;
  for (int more = group; more * width <= most_points; more += group) {
    rays = rays_per_band % more == 0 ? more : rays;
  }
  return rays;
}

}  // namespace

ConeArrays::ConeArrays(const std::vector<Extent>& extents, const BandedSphere& sphere, int width,
                       int threads)
    : rays_per_chunk_(chunk_rays(sphere.rays_per_band(), width)) {
  const std::size_t chunk_size = std::size_t{1} * rays_per_chunk_ * width;
  const std::size_t band_size = std::size_t{1} * sphere.rays_per_band() * width;
  std::size_t size = 0;
  for (const Extent extent : extents) {
    // A kernel reads dozens of arrays at once. Each starts one cache line further into a page than
    // the last, so that they do not all compete for the same few places in the cache.
    constexpr std::size_t page = 4096 / sizeof(double);
    size = (size + page - 1) / page * page + layouts_.size() * cache_line % page;
    switch (extent) {
      case Extent::chunk:
        layouts_.push_back({size, chunk_size, 0, 0});
        size += threads * chunk_size;
        break;
      case Extent::band:
        layouts_.push_back({size, band_size, 0, chunk_size});
        size += threads * band_size;
        break;
      case Extent::cone:
        layouts_.push_back({size, 0, band_size, chunk_size});
        size += sphere.bands() * band_size;
        break;
    }
  }
  storage_.resize(size);
}

}  // namespace nullcone::runtime
