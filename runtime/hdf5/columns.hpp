#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "nullcone/runtime/sphere/gauss_sphere.hpp"

namespace nullcone::runtime::hdf5 {

/// How the columns after the time hold a field on the sphere. Nodes are those of a GaussSphere.
enum class Layout {
  complex_modes,  ///< real and imaginary parts, with m ascending
  real_modes,     ///< m >= 0 only, with no imaginary part for m = 0
  real_nodes,
  complex_nodes
};

/// Turns the rows of one layout into modes and back.
class Columns {
 public:
  static constexpr int largest_l_max = 128;

  Columns(Layout layout, int l_max);
  /// The l_max at which the layout has this many columns, the time included.
  static std::optional<int> l_max_of(Layout layout, std::size_t count);

  int l_max() const { return l_max_; }
  std::size_t count() const;
  /// The first two open the name of a column, and `close` ends it.
  std::vector<std::string> legend(const std::string& real_part = "Re(",
                                  const std::string& imaginary_part = "Im(",
                                  const std::string& close = ")") const;

  Modes decode(std::span<const double> row, Spin spin) const;
  /// The modes are cut or padded to l_max.
  std::vector<double> encode(double time, const Modes& f) const;

 private:
  Layout layout_;
  int l_max_;
  std::optional<GaussSphere> sphere_;
};

}  // namespace nullcone::runtime::hdf5
