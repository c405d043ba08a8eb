#pragma once

#include "nullcone/codegen/algebra/compact.hpp"
#include "nullcone/runtime/kernels/spectral_kernels.hpp"

namespace nullcone::codegen {

/// The fields as functions of z = R/r, whose derivatives at fixed z are what a spectral grid gives.
/// R depends on u and on the angles, so the derivatives at fixed r follow by the chain rule.
class GridCalculus {
 public:
  explicit GridCalculus(const CompactSystem& system);

  ex z() const { return grid_.radial(); }
  /// Its name, like those of the other symbols here, is one that a spec cannot write.
  static ex radius() { return real_symbol("R`"); }
  /// The source of a manufactured solution, in the equation for `field`.
  ex forcing(const std::string& field) const;

  /// The derivative at fixed z, of the same orders as `jet`.
  ex at_fixed_z(const Jet& jet) const;
  /// `jet`, a derivative at fixed 1/r, in terms of those at fixed z.
  ex chain_rule(const Jet& jet) const;

  /// The array that holds a part of one of these symbols.
  kernels::SpectralInput input(const ex& symbol, bool imaginary) const;

 private:
  ex derive_at_fixed_r(Derivative derivative, const ex& e) const;

  const CompactSystem& system_;
  Calculus grid_;
  ex log_radius_;
  std::map<std::string, kernels::SpectralInput> quantities_;
};

}  // namespace nullcone::codegen
