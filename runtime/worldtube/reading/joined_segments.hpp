#pragma once

#include "nullcone/runtime/worldtube/reading/segment.hpp"
#include "nullcone/runtime/worldtube/reading/timeline.hpp"

namespace nullcone::runtime {

/// The files of one worldtube as one sequence of rows. Only the two last used are kept open.
class JoinedSegments {
 public:
  /// Throws InputError if the file cannot be a segment, and then leaves it out.
  void add(const std::filesystem::path& path, std::optional<WorldtubeForm> form);
  /// Orders the rows of the files that were added.
  void join();

  std::span<Segment> segments() { return segments_; }
  const Timeline& timeline() const { return timeline_; }
  Segment& segment_of(std::size_t row) { return segments_[timeline_.places.at(row).segment]; }
  /// The rows of the timeline that come from `segment`.
  std::vector<std::size_t> rows_of(const Segment& segment) const;

  WorldtubeRow read(std::size_t row);

 private:
  void keep_open(std::size_t segment);

  hdf5::Spool spool_;
  std::vector<Segment> segments_;
  Timeline timeline_;
  std::vector<std::size_t> open_;
};

}  // namespace nullcone::runtime
