#pragma once

#include <filesystem>
#include <memory>

#include "nullcone/runtime/worldtube/cauchy_data.hpp"
#include "nullcone/runtime/worldtube/files.hpp"

namespace nullcone::runtime {

/// Writes a worldtube in a stream, with m ascending. The file appears on `commit`, and until then
/// an earlier one is untouched. Failures throw InputError.
class WorldtubeWriter {
 public:
  WorldtubeWriter(const std::filesystem::path& path, WorldtubeForm form, int l_max, double radius);
  ~WorldtubeWriter();

  /// For the Bondi-Sachs forms. The first row decides whether there is a scalar field.
  void append(const BondiData& data);
  /// For any form.
  void append(const CauchyData& data);
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace nullcone::runtime
