#pragma once

#include <optional>

#include "nullcone/codegen/algebra/compact.hpp"
#include "nullcone/codegen/proofs/spacetime.hpp"

namespace nullcone::codegen {

/// Whether u is inertial time, or runs at any rate on each generator.
enum class Clock { inertial, arbitrary };

/// The general solution of the hypersurface equations in inertial angles, as a series in s = 1/r.
class FarZone {
 public:
  FarZone(Spacetime& spacetime, const CompactSystem& system, Clock clock);
  FarZone(const FarZone&) = delete;
  FarZone& operator=(const FarZone&) = delete;

  /// Holds the free coefficients of the series.
  Calculus& calculus() { return calculus_; }
  const Geometry& geometry() const { return *geometry_; }
  ex r() const { return 1 / calculus_.radial(); }
  /// The term in r^0.
  ex at_infinity(const ex& e) const;

 private:
  ex coefficient(const dsl::Field& field, int power);
  void solve(const CompactEquation& equation, Clock clock);

  const CompactSystem& system_;
  dsl::Location where_;
  Calculus calculus_{inverse_radius_name};
  std::map<std::string, ex> series_;  ///< of each stored field
  std::optional<Geometry> geometry_;
};

}  // namespace nullcone::codegen
