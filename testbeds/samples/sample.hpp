#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "nullcone/runtime/hdf5/waveform_file.hpp"
#include "nullcone/runtime/worldtube/cauchy_data.hpp"
#include "nullcone/runtime/worldtube/files.hpp"

namespace nullcone::testbeds {

class Spacetime;

/// Whatever is not given takes the sample's own default.
struct SampleSettings {
  std::optional<double> radius = {};
  std::optional<double> mass = {};
  std::optional<double> spin = {};  ///< a / M
  std::optional<double> amplitude = {};
  std::optional<double> duration = {};
  std::optional<double> cadence = {};
  std::optional<int> l_max = {};
};

std::vector<std::string> sample_names();

/// The worldtube of an exact solution from t = 0 on, and the waveform that belongs to it. As a
/// series it stands in for a file of the Bondi-Sachs form. Use it from one thread.
class Sample final : public runtime::BondiSeries {
 public:
  /// Throws InputError for an unknown name, or settings that the solution does not allow.
  explicit Sample(const std::string& name, const SampleSettings& settings = {});
  ~Sample() override;

  double radius() const { return radius_; }
  int l_max() const { return l_max_; }

  std::span<const double> times() const override { return times_; }
  runtime::BondiData read(std::size_t row) override;
  runtime::CauchyData metric(double time);
  /// Fastest at increasing times.
  runtime::WaveformRow waveform(double time, int l_max);

  /// `progress` gets fractions up to 1.
  void write(const std::filesystem::path& path, runtime::WorldtubeForm form,
             const std::function<void(double)>& progress = {});

 private:
  double radius_;
  int l_max_;
  std::vector<double> times_;
  std::optional<runtime::GaussSphere> sphere_;
  std::unique_ptr<Spacetime> spacetime_;
};

}  // namespace nullcone::testbeds
