#include "nullcone/codegen/proofs/perturbation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "nullcone/codegen/proofs/attempts.hpp"
#include "nullcone/codegen/proofs/rules.hpp"

namespace nullcone::codegen {

namespace {

std::string variation_of(const std::string& field) {
  return "delta(" + field + ")";
}

class TheoremProof {
 public:
  TheoremProof(const dsl::Theorem& theorem, Spacetime& spacetime)
      : theorem_(theorem),
        spacetime_(spacetime),
        perturbation_(spacetime, theorem.about, theorem.variations),
        everywhere_(spacetime.calculus(), spacetime.algebra(), true),
        on_worldtube_(spacetime.calculus(), spacetime.algebra(), false) {}

  std::string fault() {
    for (const dsl::Relation& assumption : theorem_.assumptions) {
      (assumption.on_worldtube ? on_worldtube_ : everywhere_)
          .add(to_first_order(assumption.left), to_first_order(assumption.right), assumption.where);
    }
    for (const ex& mismatch : everywhere_.mismatches()) {
      require_zero(mismatch, "two of its conditions disagree by ");
    }
    for (const dsl::Relation& equality : theorem_.equalities) {
      require_small(spacetime_.value(equality.left) - spacetime_.value(equality.right),
                    fmt::format("the right side of {} at {} lacks ", dsl::to_string(equality.left),
                                equality.where.label()));
    }
    if (!theorem_.displacement.empty()) {
      require_pure_gauge();
    }
    for (const dsl::Word& field : theorem_.solved) {
      require_small(spacetime_.imbalance(*spacetime_.equations().equation_of(field.text)),
                    fmt::format("the equation for {} leaves ", field.text));
    }
    return fault_;
  }

 private:
  ex to_first_order(const dsl::Expr& expr) {
    const ex e = spacetime_.eliminated(spacetime_.value(expr));
    return perturbation_.zeroth_order(e) + perturbation_.first_order(e);
  }

  void require_zero(const ex& e, const std::string& lead) {
    if (fault_.empty()) {
      fault_ = unless_zero(spacetime_.algebra(), on_worldtube_.apply(everywhere_.apply(e)), lead);
    }
  }

  void require_small(const ex& e, const std::string& lead) {
    const ex eliminated = spacetime_.eliminated(e);
    require_zero(perturbation_.zeroth_order(eliminated), "on the background, " + lead);
    require_zero(perturbation_.first_order(eliminated), lead);
  }

  // A displacement changes the metric by minus its Lie derivative.
  void require_pure_gauge() {
    const Geometry& geometry = spacetime_.geometry();
    const auto along = [&](int k) {
      return perturbation_.zeroth_order(spacetime_.value(theorem_.displacement[k]));
    };
    const Tensor lie = geometry.deformation({along(0), along(1), conj(along(2)) / 2, along(2) / 2});
    for (int a = 0; a < dimension; ++a) {
      for (int b = a; b < dimension; ++b) {
        const std::string name =
            dsl::component_name(dsl::metric_name, dsl::directions[a], dsl::directions[b]);
        require_zero(perturbation_.first_order(geometry.metric()[a][b]) +
                         perturbation_.zeroth_order(lie[a][b]),
                     fmt::format("beyond the displacement, {} changes by ", name));
      }
    }
  }

  const dsl::Theorem& theorem_;
  Spacetime& spacetime_;
  Perturbation perturbation_;
  Rules everywhere_;
  Rules on_worldtube_;
  std::string fault_;
};

}  // namespace

Perturbation::Perturbation(Spacetime& spacetime, const dsl::Background& background,
                           const std::vector<dsl::NamedValue>& variations)
    : calculus_(spacetime.calculus()) {
  for (const dsl::Arbitrary& arbitrary : background.arbitrary) {
    calculus_.declare(arbitrary.name, arbitrary.type,
                      {arbitrary.time, arbitrary.radius, arbitrary.angles});
  }
  for (const dsl::Equation& equation : spacetime.equations().equations) {
    background_[equation.field.name] = 0;
    calculus_.declare(variation_of(equation.field.name), equation.field.type);
  }
  for (const dsl::NamedValue& field : background.fields) {
    background_[field.name] = zeroth_order(spacetime.value(field.value));
  }
  for (const dsl::NamedValue& field : variations) {
    variations_[variation_of(field.name)] = zeroth_order(spacetime.value(field.value));
  }
}

ex Perturbation::zeroth_order(const ex& e) const {
  return calculus_.replace_fields(e, background_, calculus_.derivation());
}

ex Perturbation::first_order(const ex& e) const {
  const ex varied = differentiate(e, [&](const ex& symbol) -> ex {
    std::optional<Jet> jet = calculus_.jet(symbol);
    if (!jet || !background_.contains(jet->field)) {
      return 0;
    }
    jet->field = variation_of(jet->field);
    return calculus_.symbol(*jet);
  });
  return calculus_.replace_fields(zeroth_order(varied), variations_, calculus_.derivation());
}

std::string fault_in(const dsl::Theorem& theorem, Spacetime& spacetime) {
  return TheoremProof(theorem, spacetime).fault();
}

}  // namespace nullcone::codegen
