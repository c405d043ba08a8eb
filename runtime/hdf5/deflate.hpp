#pragma once

#include <span>

#include "nullcone/runtime/hdf5/input.hpp"

namespace nullcone::runtime::hdf5 {

/// Turns inflated bytes into numbers. A shuffle has put the first byte of every number first, then
/// the second, and so on.
void decode_numbers(std::span<const unsigned char> bytes, Deflation deflation,
                    std::span<double> values);

/// The deflated chunks that cover a block. The HDF5 library would unpack them on one thread with
/// zlib, at a third of the speed.
class DeflatedBlock {
 public:
  DeflatedBlock(const Block& block, Extent chunk, Deflation deflation);

  /// Each returns false for what is best left to the library: chunks that are large, absent,
  /// stored unpacked or damaged.
  bool fetch(const Handle& dataset);
  bool unpack(std::span<double> values) const;

 private:
  struct Chunk {
    std::size_t first_row;  ///< within the block
    std::size_t first_column;
    std::vector<unsigned char> packed;
  };

  bool fetch_chunk(const Handle& dataset, std::size_t row, std::size_t column);
  bool unpack_chunk(const Chunk& chunk, std::span<double> values) const;

  Block block_;
  Extent chunk_;
  Deflation deflation_;
  std::vector<Chunk> chunks_;
};

}  // namespace nullcone::runtime::hdf5
