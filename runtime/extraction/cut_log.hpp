#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>

#include "nullcone/runtime/infinity/inertial_frame.hpp"

namespace nullcone::runtime {

/// The cuts made so far, on disk. Unlike an HDF5 file it only grows at its end, so what a
/// checkpoint has counted survives a kill or a full disk. Failures throw InputError.
class CutLog {
 public:
  /// What a checkpoint holds of the log.
  struct Mark {
    std::string name;  ///< of the file in its folder
    std::uint64_t cuts = 0;
    std::uint64_t digest = 0;

    template <typename Archive>
    void archive(Archive& state) {
      state(name, cuts, digest);
    }
  };

  /// The name of every log starts with this.
  static constexpr const char* prefix = "cuts-";

  /// An empty log, under a name that no file in `folder` has.
  explicit CutLog(const std::filesystem::path& folder);
  /// The log as it was at `mark`. Whatever was written after that is written over.
  CutLog(const std::filesystem::path& folder, Mark mark);

  const std::filesystem::path& path() const { return path_; }
  void append(Cut cut);
  /// Makes sure that every cut is on the disk.
  Mark secure();
  /// Reads every cut back, in order.
  void replay(const CutSink& sink);

 private:
  struct Closer {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  void replay_records(const std::function<void(std::string)>& take);

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, Closer> file_;
  Mark mark_;
};

}  // namespace nullcone::runtime
