#include "nullcone/dsl/equations/march_order.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace nullcone::dsl {

namespace {

/// Checks the fields that one equation uses.
class UseCheck {
 public:
  UseCheck(const std::vector<Equation>& all, const Equation& equation)
      : all_(all), equation_(equation) {}

  /// `through` names the definition, if any, by which the equation reaches `expr`.
  void walk(const Expr& expr, int time_derivatives, const std::string& through) {
    if (!seen_.emplace(expr.get(), time_derivatives).second) {
      return;
    }
    if (expr->kind == Kind::name) {
      check_use(*expr, time_derivatives, through);
    } else if (expr->kind == Kind::definition) {
      walk(expr->args[0], time_derivatives, through.empty() ? expr->text : through);
    } else {
      const bool is_du = expr->kind == Kind::call && expr->text == "du";
      for (const Expr& arg : expr->args) {
        walk(arg, time_derivatives + (is_du ? 1 : 0), through);
      }
    }
  }

 private:
  void check_use(const Node& use, int time_derivatives, const std::string& through) const {
    const auto used = std::find_if(all_.begin(), all_.end(), [&](const Equation& other) {
      return other.field.name == use.text;
    });
    if (used == all_.end()) {
      return;
    }
    const bool evolved = used->kind == EquationKind::evolution;
    const bool later = &*used > &equation_;
    const auto fail = [&](const std::string& what, const std::string& advice) {
      throw SpecError(
          use.where,
          fmt::format("the equation for {} uses {}{} before the march has it", equation_.field.name,
                      what, through.empty() ? "" : ", through " + through + ","),
          advice);
    };
    if (time_derivatives > 1) {
      fail(fmt::format("du(du({}))", use.text), "Equations are of first order in u.");
    }
    if (time_derivatives == 1 && (!evolved || later)) {
      fail(fmt::format("du({})", use.text),
           "du is known only of an evolved field, in its own evolution equation and later ones.");
    }
    if (!evolved && later) {
      fail(use.text, fmt::format("Hypersurface equations are integrated in the order written, and "
                                 "that for {} comes later, at {}. Reorder them.",
                                 use.text, used->where.label()));
    }
  }

  const std::vector<Equation>& all_;
  const Equation& equation_;
  std::set<std::pair<const Node*, int>> seen_;
};

}  // namespace

void check_march_order(const std::vector<Equation>& equations) {
  for (const Equation& equation : equations) {
    UseCheck check(equations, equation);
    check.walk(equation.left, 0, "");
    check.walk(equation.right, 0, "");
  }
}

}  // namespace nullcone::dsl
