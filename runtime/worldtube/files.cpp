#include "nullcone/runtime/worldtube/files.hpp"

#include <omp.h>

#include <exception>

#include "nullcone/runtime/support/errors.hpp"
#include "nullcone/runtime/worldtube/reading/conventions.hpp"
#include "nullcone/runtime/worldtube/reading/survey.hpp"

namespace nullcone::runtime {
namespace {

constexpr std::size_t rows_per_thread = 4;

}  // namespace

struct WorldtubeFiles::State {
  /// A row that is ready, or why it cannot be.
  struct Converted {
    BondiData data;
    std::exception_ptr error;
  };

  /// Converts the row `first`. If rows are being read in order, the other threads go on from it.
  void convert_from(std::size_t first) {
    const auto threads = static_cast<std::size_t>(omp_get_max_threads());
    const bool in_order = !ready.empty() && first == first_ready + ready.size();
    const std::size_t wanted = in_order && threads > 1 ? rows_per_thread * threads : 1;
    std::vector<WorldtubeRow> rows;
    do {
      rows.push_back(joined.read(first + rows.size()));
    } while (rows.size() < wanted && first + rows.size() < summary.times.size());
    first_ready = first;
    ready.assign(rows.size(), {});
#pragma omp parallel for schedule(dynamic) if (rows.size() > 1)
    for (std::size_t i = 0; i < rows.size(); ++i) {
      try {
        ready[i].data = convert(std::move(rows[i]), joined.segment_of(first + i));
      } catch (...) {
        ready[i].error = std::current_exception();
      }
    }
  }

  BondiData convert(WorldtubeRow row, const Segment& segment) const {
    try {
      BondiData data = interpret(std::move(row), segment.conventions(), *sphere);
      for_each_field(data, [&](Modes& f) { f = resized(f, l_max); });
      return data;
    } catch (const InputError& error) {
      throw InputError(message(segment.header().path.string(), ": ", error.what()));
    }
  }

  JoinedSegments joined;
  WorldtubeSummary summary;
  int l_max = 0;
  std::optional<GaussSphere> sphere;
  std::size_t first_ready = 0;
  std::vector<Converted> ready;
};

WorldtubeSummary inspect_worldtube(const std::vector<std::filesystem::path>& paths,
                                   const WorldtubeOptions& options) {
  JoinedSegments joined;
  return survey(paths, options, joined);
}

WorldtubeFiles::WorldtubeFiles(const std::vector<std::filesystem::path>& paths,
                               const WorldtubeOptions& options)
    : state_(std::make_unique<State>()) {
  state_->summary = survey(paths, options, state_->joined);
  std::string problems;
  for (const std::string& problem : summary().problems) {
    problems += (problems.empty() ? "" : "\n") + problem;
  }
  if (!problems.empty()) {
    throw InputError(problems);
  }
  set_l_max(summary().l_max);
}

WorldtubeFiles::~WorldtubeFiles() = default;

const WorldtubeSummary& WorldtubeFiles::summary() const {
  return state_->summary;
}

void WorldtubeFiles::set_l_max(int l_max) {
  state_->l_max = l_max;
  state_->sphere.emplace(conversion_l_max(summary().l_max, l_max));
  state_->ready.clear();
}

std::span<const double> WorldtubeFiles::times() const {
  return summary().times;
}

BondiData WorldtubeFiles::read(std::size_t row) {
  State& state = *state_;
  if (row < state.first_ready || row - state.first_ready >= state.ready.size()) {
    state.convert_from(row);
  }
  const State::Converted& converted = state.ready[row - state.first_ready];
  if (converted.error) {
    std::rethrow_exception(converted.error);
  }
  return converted.data;
}

}  // namespace nullcone::runtime
