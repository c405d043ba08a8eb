#pragma once

#include <cstddef>
#include <string>

#include "nullcone/runtime/hdf5/handle.hpp"

namespace nullcone::runtime::hdf5 {

/// The HDF5 library trusts a file's own records, and some damaged ones make it crash or loop for
/// ever. After this call, such a fault ends the process with a message and `exit_status`. It takes
/// over signals, so it is for a program's main thread, and not for a library.
void exit_on_library_fault(int exit_status);

/// Marks calls in which the library reads `place`, and unpacks up to `values` numbers.
class Reading {
 public:
  explicit Reading(const std::string& place, std::size_t values = 0);
  ~Reading();
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;

 private:
  Quiet quiet_;
};

}  // namespace nullcone::runtime::hdf5
