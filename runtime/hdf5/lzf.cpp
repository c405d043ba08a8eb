#include "nullcone/runtime/hdf5/lzf.hpp"

#include <hdf5.h>

#include <span>

namespace nullcone::runtime::hdf5 {
namespace {

/// Marc Lehmann's format. A control byte below 32 opens a run of literal bytes. Any other holds the
/// length of a copy of earlier output in its top three bits, and the start of its distance below.
bool unpack_lzf(std::span<const unsigned char> in, std::span<unsigned char> out) {
  std::size_t written = 0;
  while (in.size() >= 2) {
    const std::size_t control = in[0];
    const bool literal = control < 32;
    const bool extended = control >> 5 == 7;
    const std::size_t length = literal ? control + 1 : (control >> 5) + (extended ? in[1] : 0) + 2;
    const std::size_t used = literal ? 1 + length : 2 + (extended ? 1 : 0);
    if (used > in.size() || length > out.size() - written) {
      return false;
    }
    const std::size_t distance = ((control & 31) << 8) + in[used - 1] + 1;
    if (!literal && distance > written) {
      return false;
    }
    for (std::size_t i = 0; i < length; ++i, ++written) {
      out[written] = literal ? in[1 + i] : out[written - distance];
    }
    in = in.subspan(used);
  }
  return in.empty() && written == out.size();
}

/// The third setting is the size of a chunk. Returning zero reports a failure.
std::size_t filter_lzf(unsigned, std::size_t setting_count, const unsigned* settings,
                       std::size_t bytes, std::size_t* capacity, void** buffer) {
  const std::size_t size = setting_count > 2 ? settings[2] : 0;
  auto* out = static_cast<unsigned char*>(H5allocate_memory(size, false));
  if (out == nullptr || !unpack_lzf({static_cast<unsigned char*>(*buffer), bytes}, {out, size})) {
    H5free_memory(out);
    return 0;
  }
  H5free_memory(*buffer);
  *buffer = out;
  return *capacity = size;
}

}  // namespace

void register_lzf() {
  if (H5Zfilter_avail(lzf_filter) <= 0) {
    const H5Z_class2_t decoder{H5Z_CLASS_T_VERS, lzf_filter, 0,         1, "lzf",
                               nullptr,          nullptr,    filter_lzf};
    H5Zregister(&decoder);
  }
}

}  // namespace nullcone::runtime::hdf5
