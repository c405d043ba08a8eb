#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <memory>
#include <string>

#include "nullcone/runtime/sphere/modes.hpp"

namespace nullcone::runtime {

struct WaveformQuantity {
  const char* name;
  Spin spin;
};

constexpr std::array<WaveformQuantity, 7> waveform_quantities = {{{"Strain", Spin{-2}},
                                                                  {"News", Spin{-2}},
                                                                  {"Psi0", Spin{2}},
                                                                  {"Psi1", Spin{1}},
                                                                  {"Psi2", Spin{0}},
                                                                  {"Psi3", Spin{-1}},
                                                                  {"Psi4", Spin{-2}}}};

/// The waveform on one cut of null infinity, in SpECTRE's conventions.
struct WaveformRow {
  double time = 0;
  std::map<std::string, Modes> quantities;  ///< by the names in `waveform_quantities`
};

/// Writes SpECTRE's layout in a stream. The same rows and settings give the same bytes. The file
/// appears on `commit`, and until then an earlier one is untouched. Failures throw InputError.
class WaveformWriter {
 public:
  /// `settings` become attributes of the waveform's group.
  WaveformWriter(const std::filesystem::path& path, double radius, int l_max,
                 const std::map<std::string, std::string>& settings);
  ~WaveformWriter();

  /// The row must hold every quantity. Modes are cut or padded to the file's l_max.
  void append(const WaveformRow& row);
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Whether an HDF5 file has that layout. Throws InputError if it cannot be read.
bool holds_waveform(const std::filesystem::path& path);

/// Reads that layout, whoever wrote it. Failures throw InputError.
class WaveformReader {
 public:
  explicit WaveformReader(const std::filesystem::path& path);
  ~WaveformReader();

  std::size_t size() const;
  int l_max() const;
  /// The text attributes of the waveform's group.
  const std::map<std::string, std::string>& settings() const;
  WaveformRow read(std::size_t row);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace nullcone::runtime
