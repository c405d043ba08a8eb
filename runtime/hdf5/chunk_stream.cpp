#include "nullcone/runtime/hdf5/chunk_stream.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "nullcone/runtime/hdf5/deflate.hpp"
#include "nullcone/runtime/support/errors.hpp"

namespace nullcone::runtime::hdf5 {
namespace {

using Bytes = std::vector<unsigned char>;

constexpr std::size_t piece_bytes = 32 << 10;

}  // namespace

class ChunkStream::Inflater {
 public:
  Inflater(const DeflatedChunk& chunk, std::string place)
      : chunk_(chunk), place_(std::move(place)), file_(chunk.file, std::ios::binary) {
    require(inflateInit(&stream_) == Z_OK);
  }

  /// Goes on from where `other` is.
  explicit Inflater(Inflater* other) : Inflater(other->chunk_, other->place_) {
    inflateEnd(&stream_);
    require(inflateCopy(&stream_, &other->stream_) == Z_OK);
    stream_.avail_in = 0;
  }

  ~Inflater() { inflateEnd(&stream_); }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;

  Bytes read(std::size_t count) {
    Bytes bytes(count);
    stream_.next_out = bytes.data();
    stream_.avail_out = static_cast<uInt>(count);
    while (stream_.avail_out > 0) {
      require(!ended_);
      advance();
    }
    return bytes;
  }

  void skip_to(std::size_t position) {
    while (stream_.total_out < position) {
      read(std::min<std::size_t>(piece_bytes, position - stream_.total_out));
    }
  }

  void finish() {
    skip_to(chunk_.values * chunk_.deflation.value_bytes);
    unsigned char surplus = 0;
    stream_.next_out = &surplus;
    stream_.avail_out = 1;
    while (!ended_) {
      advance();
      require(stream_.avail_out == 1);
    }
  }

 private:
  void advance() {
    if (stream_.avail_in == 0) {
      const std::size_t count = std::min<std::size_t>(piece_bytes, chunk_.bytes - stream_.total_in);
      file_.seekg(static_cast<std::streamoff>(chunk_.address + stream_.total_in));
      require(file_.read(input_.data(), static_cast<std::streamsize>(count)).good());
      stream_.next_in = reinterpret_cast<Bytef*>(input_.data());
      stream_.avail_in = static_cast<uInt>(count);
    }
    const int status = inflate(&stream_, Z_NO_FLUSH);
    ended_ = status == Z_STREAM_END;
    require(ended_ || status == Z_OK);
  }

  void require(bool sound) const {
    if (!sound) {
      throw InputError(message(place_, " has a compressed chunk that is damaged", damage_advice));
    }
  }

  DeflatedChunk chunk_;
  std::string place_;
  std::ifstream file_;
  std::array<char, piece_bytes> input_{};
  z_stream stream_{};
  bool ended_ = false;
};

ChunkStream::ChunkStream(const DeflatedChunk& chunk, const std::string& place)
    : deflation_(chunk.deflation) {
  planes_.push_back(std::make_unique<Inflater>(chunk, place));
  while (deflation_.shuffled && planes_.size() < deflation_.value_bytes) {
    auto next = std::make_unique<Inflater>(planes_.back().get());
    next->skip_to(planes_.size() * chunk.values);
    planes_.push_back(std::move(next));
  }
}

ChunkStream::~ChunkStream() = default;

void ChunkStream::read(std::span<double> values) {
  Bytes bytes;
  for (const auto& plane : planes_) {
    const Bytes part = plane->read(values.size() * deflation_.value_bytes / planes_.size());
    bytes.insert(bytes.end(), part.begin(), part.end());
  }
  decode_numbers(bytes, deflation_, values);
}

void ChunkStream::finish() {
  planes_.back()->finish();
}

}  // namespace nullcone::runtime::hdf5
