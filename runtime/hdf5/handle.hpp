#pragma once

#include <cstdint>
#include <string>
#include <utility>

namespace nullcone::runtime::hdf5 {

/// Holds the version of a format in the files that nullcone writes.
constexpr const char* format_attribute = "nullcone_format";

/// Owns an HDF5 identifier of any kind. A negative one stands for a call that failed.
class Handle {
 public:
  explicit Handle(std::int64_t id = -1) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle();

  bool valid() const { return id_ >= 0; }
  operator std::int64_t() const { return id_; }
  std::int64_t release() { return std::exchange(id_, -1); }

 private:
  std::int64_t id_;
};

/// While it lives, the library prints no errors. A host program's own setting then returns.
class Quiet {
 public:
  Quiet();
  ~Quiet();
  Quiet(const Quiet&) = delete;
  Quiet& operator=(const Quiet&) = delete;

 private:
  int (*printer_)(std::int64_t, void*) = nullptr;
  void* stream_ = nullptr;
};

/// The innermost reason that the library gives for its latest failure.
std::string last_error();

/// Access without locks, which many cluster file systems lack, and with caches of fixed size.
/// Each table keeps its last chunk, if that is within `chunk_bytes`.
Handle file_access(std::size_t chunk_bytes);

}  // namespace nullcone::runtime::hdf5
