#pragma once

#include <map>
#include <string>
#include <vector>

#include "nullcone/runtime/sphere/modes.hpp"

namespace nullcone::testbeds {

/// How far a waveform is from the exact one. An error is the largest in any mode at any time.
class WaveformErrors {
 public:
  using Quantities = std::map<std::string, runtime::Modes>;

  /// Compares the exact quantities, over their modes. One that was not found counts as zero.
  void add(double time, const Quantities& found, const Quantities& exact);

  const std::vector<double>& times() const { return times_; }
  /// The error at each of the times.
  std::vector<double> history(const std::string& quantity) const;
  /// Not finite if nothing was compared.
  double absolute(const std::string& quantity) const;
  /// Over the largest mode of the exact quantity.
  double relative(const std::string& quantity) const;

  template <typename Archive>
  void archive(Archive& state) {
    state(times_, records_);
  }

 private:
  struct Record {
    std::string quantity;
    double peak = 0;
    std::vector<double> errors = {};

    template <typename Archive>
    void archive(Archive& state) {
      state(quantity, peak, errors);
    }
  };

  Record record_of(const std::string& quantity) const;

  std::vector<double> times_;
  std::vector<Record> records_;
};

}  // namespace nullcone::testbeds
