#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "nullcone/runtime/worldtube/series.hpp"

namespace nullcone::runtime {

enum class WorldtubeForm { metric_modal, metric_nodal, bondi_modal, bondi_nodal, adm_nodal };

/// As the command line spells them, in the order of the enumeration.
constexpr std::array<const char*, 5> form_names = {"metric-modal", "metric-nodal", "bondi-modal",
                                                   "bondi-nodal", "adm-nodal"};

constexpr const char* form_name(WorldtubeForm form) {
  return form_names[static_cast<std::size_t>(form)];
}

enum class MOrder { ascending, descending };

/// What H.dat holds: du(J) at fixed r, or the derivative of J along the worldtube.
enum class HMeaning { fixed_r, along_worldtube };

/// Whatever is not given is found from the files.
struct WorldtubeOptions {
  std::optional<WorldtubeForm> form = {};
  std::optional<MOrder> m_order = {};
  std::optional<double> radius = {};
  std::optional<HMeaning> h_meaning = {};
  /// Rescales the radial derivatives of SpEC files that have no VersionHist.ver.
  bool fix_spec_normalization = false;
  /// Off to accept too few rows for an evolution.
  bool for_evolution = true;
};

/// How well the rows and the modes capture the data. Each error is relative to the signal.
struct WorldtubeResolution {
  std::optional<double> time_error;  ///< of interpolation; not known with too few rows
  double worst_time = 0;
  double angular_error = 0;  ///< the size of the two highest l
  bool cadence_resolves = true;
  bool l_max_resolves = true;
  std::vector<double> spectrum;  ///< for each l, the largest dimensionless mode at any time
};

struct WorldtubeFileSummary {
  std::filesystem::path path;
  WorldtubeForm form{};
  std::optional<MOrder> m_order;
  int l_max = 0;
  std::size_t rows = 0;
  std::size_t rows_used = 0;
};

struct WorldtubeSummary {
  std::vector<WorldtubeFileSummary> files;
  int l_max = 0;
  double radius = 0;     ///< in the Cauchy coordinates
  double precision = 0;  ///< the relative rounding error of the stored numbers
  std::vector<double> times;
  WorldtubeResolution resolution;
  std::uint64_t digest = 0;           ///< of the data, and of the options that change their meaning
  std::vector<std::string> notes;     ///< what was mended or assumed, and any doubts
  std::vector<std::string> problems;  ///< why the files cannot be used
};

/// Reads the files through once. What is wrong with them goes into `problems`.
WorldtubeSummary inspect_worldtube(const std::vector<std::filesystem::path>& paths,
                                   const WorldtubeOptions& options = {});

/// The restart segments of one worldtube, in any order and any form, as one series.
class WorldtubeFiles final : public BondiSeries {
 public:
  /// Inspects the files, and throws InputError if they have problems.
  explicit WorldtubeFiles(const std::vector<std::filesystem::path>& paths,
                          const WorldtubeOptions& options = {});
  ~WorldtubeFiles() override;

  const WorldtubeSummary& summary() const;

  /// Rows have modes up to this l, at first the files' own. It may be higher, because the
  /// conversion of a metric is nonlinear.
  void set_l_max(int l_max);

  std::span<const double> times() const override;
  BondiData read(std::size_t row) override;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace nullcone::runtime
