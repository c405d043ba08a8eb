#pragma once

#include <memory>

#include "nullcone/runtime/hdf5/input.hpp"

namespace nullcone::runtime::hdf5 {

/// Unpacks a deflated chunk a piece at a time. The library unpacks a chunk whole, which for a table
/// stored as one chunk takes memory in proportion to its length.
class ChunkStream {
 public:
  /// `place` opens the message of the InputError that a damaged chunk causes.
  ChunkStream(const DeflatedChunk& chunk, const std::string& place);
  ~ChunkStream();

  /// The next values, in the chunk's own row-major order.
  void read(std::span<double> values);
  /// Reads on to the end, where the checksum is.
  void finish();

 private:
  class Inflater;

  Deflation deflation_;
  /// Each byte of a shuffled number is read from a place of its own in the stream.
  std::vector<std::unique_ptr<Inflater>> planes_;
};

}  // namespace nullcone::runtime::hdf5
