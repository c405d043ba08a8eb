#pragma once

namespace nullcone::runtime::hdf5 {

constexpr int lzf_filter = 32000;

/// Lets the library read what h5py compresses with "lzf", unless a plugin already does.
void register_lzf();

}  // namespace nullcone::runtime::hdf5
