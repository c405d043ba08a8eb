#include "nullcone/runtime/hdf5/handle.hpp"

#include <hdf5.h>

namespace nullcone::runtime::hdf5 {

Handle::~Handle() {
  if (valid()) {
    const Quiet quiet;
    H5Idec_ref(id_);
  }
}

Quiet::Quiet() {
  H5Eget_auto2(H5E_DEFAULT, &printer_, &stream_);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

Quiet::~Quiet() {
  H5Eset_auto2(H5E_DEFAULT, printer_, stream_);
}

std::string last_error() {
  std::string reason = "no reason given";
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) {
      *static_cast<std::string*>(text) = error->desc;
    }
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &reason);
  return reason;
}

Handle file_access(std::size_t chunk_bytes) {
  constexpr std::size_t metadata_bytes = 256 << 10;
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_file_locking(access, false, true);
  H5Pset_cache(access, 0, 1, chunk_bytes, 1);
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  H5Pget_mdc_config(access, &cache);
  cache.set_initial_size = true;
  cache.initial_size = metadata_bytes;
  cache.min_size = metadata_bytes;
  cache.max_size = metadata_bytes;
  H5Pset_mdc_config(access, &cache);
  return access;
}

}  // namespace nullcone::runtime::hdf5
