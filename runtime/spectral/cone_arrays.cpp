#include "nullcone/runtime/spectral/cone_arrays.hpp"

namespace nullcone::runtime {
namespace {

constexpr std::size_t page = 4096 / sizeof(double);

std::size_t whole_pages(std::size_t size) {
  return (size + page - 1) / page * page;
}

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
  std::size_t shared_size = 0;
  std::size_t own_size = 0;
  for (const Extent extent : extents) {
    // A kernel reads dozens of arrays at once. Each starts one cache line further into a page than
    // the last, so that they do not all compete for the same few places in the cache.
    std::size_t& size = extent == Extent::cone ? shared_size : own_size;
    size = whole_pages(size) + layouts_.size() * cache_line % page;
    layouts_.push_back({size, 0, extent == Extent::cone ? band_size : 0,
                        extent == Extent::chunk ? 0 : chunk_size});
    size += extent == Extent::chunk  ? chunk_size
            : extent == Extent::band ? band_size
                                     : sphere.bands() * band_size;
  }
  // Each thread's arrays lie together, where no other thread's prefetching reaches.
  shared_size = whole_pages(shared_size);
  own_size = whole_pages(own_size) + page;
  for (std::size_t i = 0; i < extents.size(); ++i) {
    if (extents[i] != Extent::cone) {
      layouts_[i].first += shared_size;
      layouts_[i].per_thread = own_size;
    }
  }
  storage_.resize(shared_size + threads * own_size);
}

}  // namespace nullcone::runtime
