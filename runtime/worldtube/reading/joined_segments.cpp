#include "nullcone/runtime/worldtube/reading/joined_segments.hpp"

namespace nullcone::runtime {

void JoinedSegments::add(const std::filesystem::path& path, std::optional<WorldtubeForm> form) {
  segments_.emplace_back(path, form, spool_);
  keep_open(segments_.size() - 1);
}

void JoinedSegments::join() {
  std::vector<std::span<const double>> times;
  for (const Segment& segment : segments_) {
    times.emplace_back(segment.times());
  }
  timeline_ = join_times(times);
}

std::vector<std::size_t> JoinedSegments::rows_of(const Segment& segment) const {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < timeline_.places.size(); ++row) {
    if (&segments_[timeline_.places[row].segment] == &segment) {
      rows.push_back(row);
    }
  }
  return rows;
}

WorldtubeRow JoinedSegments::read(std::size_t row) {
  const RowPlace place = timeline_.places.at(row);
  keep_open(place.segment);
  return segments_[place.segment].read(place.row);
}

void JoinedSegments::keep_open(std::size_t segment) {
  std::erase(open_, segment);
  open_.push_back(segment);
  if (open_.size() > 2) {
    segments_[open_.front()].close();
    open_.erase(open_.begin());
  }
}

}  // namespace nullcone::runtime
