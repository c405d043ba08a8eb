#include "nullcone/runtime/spectral/cone_arrays.hpp"

namespace nullcone::runtime {

ConeArrays::ConeArrays(const std::vector<Extent>& extents, int bands, std::size_t chunk_size,
                       int threads) {
  const std::size_t band_size = chunks_per_band * chunk_size;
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
        size += bands * band_size;
        break;
    }
  }
  storage_.resize(size);
}

}  // namespace nullcone::runtime
