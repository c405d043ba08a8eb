#pragma once

#include <map>

#include "nullcone/codegen/algebra/calculus.hpp"
#include "nullcone/codegen/arithmetic/program.hpp"
#include "nullcone/codegen/finite_difference/stencil_weights.hpp"

namespace nullcone::codegen {

/// Values on the rays of a patch.
struct Plane {
  std::size_t input = 0;  ///< its place among the kernel's inputs
  std::string name;
  dsl::Type type;
};

/// The value of a plane on a nearby ray.
struct PlanePoint {
  std::size_t input = 0;
  int column = 0;
  int row = 0;
};

/// The stereographic coordinate z = q + i p.
ex patch_coordinate();

/// Writes eth and ethb on a stereographic patch as sums over nearby rays.
class AngularStencils {
 public:
  explicit AngularStencils(const dsl::FiniteDifferenceScheme& scheme);

  /// eth^a ethb^b of the plane's values.
  ex derivative(const Plane& plane, int eth, int ethb);
  /// The plane's values, less the scheme's dissipation.
  ex damped(const Plane& plane);

  ex point(const Plane& plane, int column = 0, int row = 0);

  /// Of the symbols that those expressions hold, but for `patch_coordinate` and the points.
  const std::vector<Definition>& definitions() const { return definitions_; }
  std::optional<PlanePoint> point_of(const ex& symbol) const;

 private:
  ex sum(const Plane& plane, const AngularWeights& along_q, const AngularWeights& along_p);
  ex flat_derivative(const Plane& plane, int raising, int lowering, const ex& factor);
  ex patch_factor(const ex& value);

  const dsl::FiniteDifferenceScheme& scheme_;
  std::vector<Definition> definitions_;
  GiNaC::exmap patch_factors_;
  std::map<ex, PlanePoint, GiNaC::ex_is_less> points_;
};

}  // namespace nullcone::codegen
