#pragma once

#include "nullcone/codegen/algebra/translate.hpp"
#include "nullcone/codegen/proofs/geometry.hpp"

namespace nullcone::codegen {

/// The fields of an equations spec, with the geometry of the metric that it states. The geometry is
/// found when it is first needed, and any call may throw Undecided.
class Spacetime {
 public:
  /// `equations` must outlive it.
  explicit Spacetime(const dsl::Equations& equations);
  Spacetime(const Spacetime&) = delete;
  Spacetime& operator=(const Spacetime&) = delete;

  const dsl::Equations& equations() const { return equations_; }
  /// In r. Declare further functions in it as they are needed.
  Calculus& calculus() { return calculus_; }
  ExactAlgebra& algebra() { return algebra_; }
  const Geometry& geometry();

  /// The value of an expression of the spec. Ricci stands for the Ricci tensor less its source,
  /// 8 pi (T_ab - g_ab T/2), so that it vanishes on every solution.
  ex value(const dsl::Expr& expr);
  /// Left side minus right side.
  ex imbalance(const dsl::Equation& equation);
  /// What is left of `expr` where Ricci and box vanish.
  ex on_shell(const dsl::Expr& expr);

  /// With each field that a claim defines, such as Q, replaced by its definition.
  ex eliminated(const ex& e);
  /// A conservation condition in full, multiplied out.
  ex condition(const dsl::NamedValue& conservation);

 private:
  void bind_tensor(Translator& translate, const std::string& name, const Tensor& tensor);
  Tensor tensor(const std::vector<dsl::Component>& components);
  void find_curvature();

  const dsl::Equations& equations_;
  Calculus calculus_;
  Translator translate_;
  ExactAlgebra algebra_;
  std::optional<Geometry> geometry_;
  std::optional<std::string> no_geometry_;  ///< why, so that it is not sought again for each proof
  bool has_curvature_ = false;
};

}  // namespace nullcone::codegen
