#include "nullcone/codegen/proofs/spacetime.hpp"

#include <algorithm>

#include "nullcone/codegen/proofs/notation.hpp"
#include "nullcone/codegen/proofs/trees.hpp"

namespace nullcone::codegen {

namespace {

using dsl::Direction;

/// Claims declare only box(f) and dot(f, g), and may have renamed either.
bool is_box(const dsl::Expr& call) {
  return call->args.size() == 1;
}

}  // namespace

Spacetime::Spacetime(const dsl::Equations& equations)
    : equations_(equations),
      calculus_(field_calculus(equations)),
      translate_(calculus_.derivation(),
                 [this](const dsl::Expr& call, Translator& translate) {
                   const ex first = translate(call->args[0]);
                   return is_box(call) ? geometry().box(first)
                                       : contract(geometry().metric(), geometry().gradient(first),
                                                  geometry().gradient(translate(call->args[1])));
                 }),
      algebra_(algebra_in_names_of(equations, calculus_, conjugate_names(equations))) {}

Tensor Spacetime::tensor(const std::vector<dsl::Component>& components) {
  Tensor sum;
  for (const dsl::Component& component : components) {
    add_component(sum, index(component.a), index(component.b), translate_(component.value));
  }
  return sum;
}

const Geometry& Spacetime::geometry() {
  if (no_geometry_) {
    throw Undecided(*no_geometry_);
  }
  if (!geometry_) {
    try {
      geometry_.emplace(tensor(equations_.claims.metric), calculus_.derivation(), algebra_);
    } catch (const Undecided& reason) {
      no_geometry_ = reason.what();
      throw;
    }
    bind_tensor(translate_, dsl::metric_name, geometry_->metric());
  }
  return *geometry_;
}

void Spacetime::bind_tensor(Translator& translate, const std::string& name, const Tensor& tensor) {
  const auto vector = [&](Direction direction) {
    if (direction == Direction::grad_r) {
      return geometry().gradient(calculus_.radial());
    }
    Vector unit;
    unit.at(index(direction)) = 1;
    return unit;
  };
  for (const Direction a : dsl::directions) {
    for (const Direction b : dsl::directions) {
      translate.bind(dsl::component_name(name, a, b), contract(tensor, vector(a), vector(b)));
    }
  }
}

void Spacetime::find_curvature() {
  Tensor ricci = geometry().ricci();
  const Tensor stress = tensor(equations_.claims.stress);
  const ex trace = geometry().trace(stress);
  for (int a = 0; a < dimension; ++a) {
    for (int b = 0; b < dimension; ++b) {
      ricci[a][b] -= 8 * GiNaC::Pi * (stress[a][b] - geometry().metric()[a][b] * trace / 2);
    }
  }
  bind_tensor(translate_, dsl::ricci_name, ricci);
  has_curvature_ = true;
}

ex Spacetime::value(const dsl::Expr& expr) {
  const auto is_component = [](const dsl::Expr& node) {
    return node->kind == dsl::Kind::name && node->text.ends_with(')');
  };
  if (!has_curvature_ && std::ranges::any_of(nodes_of({expr}), is_component)) {
    find_curvature();
  }
  return translate_(expr);
}

ex Spacetime::imbalance(const dsl::Equation& equation) {
  return translate_(equation.left) - translate_(equation.right);
}

ex Spacetime::on_shell(const dsl::Expr& expr) {
  Translator translate(calculus_.derivation(), [this](const dsl::Expr& call, Translator&) {
    return is_box(call) ? 0 : value(call);
  });
  bind_tensor(translate, dsl::metric_name, geometry().metric());
  bind_tensor(translate, dsl::ricci_name, {});
  return translate(expr);
}

ex Spacetime::eliminated(const ex& e) {
  std::map<std::string, ex> definitions;
  for (const dsl::EquationClaim& claim : equations_.claims.equations) {
    if (!claim.defined.empty()) {
      definitions[claim.defined] = translate_(claim.value);
    }
  }
  return calculus_.replace_fields(e, definitions, calculus_.derivation());
}

ex Spacetime::condition(const dsl::NamedValue& conservation) {
  return algebra_.simplify(eliminated(value(conservation.value)));
}

}  // namespace nullcone::codegen
