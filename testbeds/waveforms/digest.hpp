#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "nullcone/runtime/infinity/cut.hpp"
#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::testbeds {

/// What a page shows of a waveform, gathered a cut at a time in bounded memory.
class WaveformDigest {
 public:
  void add(const runtime::Cut& cut);

  /// The main modes, the radiated energy and momentum, and the violation of the balance laws.
  results::Suite suite() const;

  long cuts() const { return cuts_; }
  double last_time() const { return last_time_; }
  double radiated_energy() const { return radiated_[0]; }

 private:
  /// One of the evenly spaced cuts that are plotted.
  struct Sample {
    double time;
    std::map<std::string, runtime::Modes> waveforms;
    std::array<double, 4> radiated;
    std::map<std::string, double> violations;
  };

  results::Plot modes_plot(const std::string& name) const;
  std::vector<results::Plot> radiation_plots() const;
  results::Plot violation_plot() const;
  results::Table violation_table() const;

  std::vector<Sample> samples_;
  long stride_ = 1;
  long cuts_ = 0;
  double last_time_ = 0;
  std::array<double, 4> last_flux_{};
  std::array<double, 4> radiated_{};
  std::map<std::string, double> largest_norm_;
  std::map<std::string, double> largest_violation_;
  std::map<std::string, double> summed_violation_;
};

}  // namespace nullcone::testbeds
