#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace nullcone::runtime {

/// The number of columns that a product handles at once.
constexpr int column_group = 4;

constexpr int padded_columns(int columns) {
  return (columns + column_group - 1) / column_group * column_group;
}

/// In doubles. Rows a whole number of pages apart evict one another, so such strides add one.
constexpr int cache_line = 8;

/// Starts an array on a cache line, so that no group of columns straddles two.
template <typename T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::align_val_t alignment{cache_line * sizeof(double)};

  CacheLineAllocator() = default;
  template <typename Other>
  explicit CacheLineAllocator(const CacheLineAllocator<Other>&) {}

  T* allocate(std::size_t n) { return static_cast<T*>(::operator new(n * sizeof(T), alignment)); }
  void deallocate(T* data, std::size_t) { ::operator delete(data, alignment); }
  bool operator==(const CacheLineAllocator&) const = default;
};

template <typename T>
using CacheAligned = std::vector<T, CacheLineAllocator<T>>;

using Reals = CacheAligned<double>;

/// A matrix whose rows are contiguous and `stride` apart.
template <typename Number>
struct Rows {
  Number* data;
  std::ptrdiff_t stride;

  Number* operator[](std::ptrdiff_t row) const { return data + row * stride; }
};

/// A matrix with any strides, so that its transpose costs nothing.
struct StridedMatrix {
  const double* data;
  std::ptrdiff_t row_stride;
  std::ptrdiff_t column_stride = 1;
};

struct ProductShape {
  int rows;
  int inner;
  int columns;  ///< a multiple of column_group
};

/// c = a b. The transforms' matrices have a few dozen rows, too few to repay the packing that a
/// general library does, so this keeps a tile of c in registers and reads a and b where they lie.
void multiply(ProductShape shape, StridedMatrix a, Rows<const double> b, Rows<double> c);

/// sum += factor x.
void add_multiple(std::size_t count, double factor, const double* x, double* sum);

}  // namespace nullcone::runtime
