#include "nullcone/codegen/proofs/solution_proofs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "nullcone/codegen/proofs/attempts.hpp"
#include "nullcone/codegen/proofs/spacetime.hpp"
#include "nullcone/codegen/solutions/translated_solution.hpp"
#include "nullcone/dsl/typing/rules.hpp"

namespace nullcone::codegen {

namespace {

/// Translates the equations with the solution's fields in them.
Translator inserting(const TranslatedSolution& solution, const dsl::Equations& equations,
                     ExactAlgebra& algebra) {
  Translator translate(solution.derivation());
  for (const auto& [field, value] : solution.fields(equations)) {
    translate.bind(field, value);
  }
  // A root such as K is far cheaper in closed form, if the solution gives one that is right.
  for (const dsl::Expr& definition : equations.definitions) {
    const auto closed = solution.spec().definitions.find(definition->text);
    if (definition->args[0]->text != "sqrt" || closed == solution.spec().definitions.end()) {
      continue;
    }
    const ex value = solution(closed->second);
    if (algebra.is_zero(Translator(translate)(definition) - value)) {
      translate.bind(definition->text, value);
    }
  }
  return translate;
}

/// A function's rule for du need not enter the equations at all, as Robinson and Trautman's does
/// not. Only the conservation conditions test it.
std::string broken_condition(const TranslatedSolution& solution, const dsl::Equations& equations,
                             ExactAlgebra& algebra) {
  Spacetime spacetime(equations);
  for (const dsl::NamedValue& conservation : equations.claims.conservation) {
    const ex condition = spacetime.condition(conservation);
    const ex value = spacetime.calculus().replace_fields(condition, solution.fields(equations),
                                                         solution.derivation());
    if (std::string fault = unless_solved(algebra, value, conservation.name); !fault.empty()) {
      return fault;
    }
  }
  return "";
}

std::string fault_in(const dsl::Solution& spec, const dsl::Equations& equations,
                     ExactAlgebra& algebra) {
  const TranslatedSolution solution(spec, Parameters::symbolic);
  Translator translate = inserting(solution, equations, algebra);
  for (const dsl::Equation& equation : equations.equations) {
    std::vector<ex> orders{translate(equation.left) - translate(equation.right)};
    if (spec.solves == dsl::Solves::linearized) {
      const ex small = real_symbol(spec.small_parameter);
      const ex slope = partial(orders[0], small);
      orders = {substitute(orders[0], {{small, 0}}), substitute(slope, {{small, 0}})};
    }
    for (const ex& order : orders) {
      if (std::string fault = unless_solved(algebra, order, equation.field.name); !fault.empty()) {
        return fault;
      }
    }
  }
  const bool exact_with_functions = spec.solves == dsl::Solves::full && !spec.functions.empty();
  return exact_with_functions ? broken_condition(solution, equations, algebra) : "";
}

}  // namespace

std::vector<Proof> prove_solutions(const std::vector<dsl::Solution>& solutions,
                                   const dsl::Equations& equations) {
  std::vector<Proof> proofs;
  Attempts attempts;
  for (const dsl::Solution& solution : solutions) {
    if (solution.solves == dsl::Solves::nothing) {
      continue;
    }
    const std::string extent = solution.solves == dsl::Solves::full
                                   ? "exactly"
                                   : "to first order in " + solution.small_parameter;
    const std::string name = kebab(std::filesystem::path(solution.name).stem());
    ExactAlgebra algebra;
    proofs.push_back(
        attempts.run({"solution-" + name, fmt::format("{} solves the equations {}", name, extent),
                      solution.claim.label()},
                     algebra, [&] { return fault_in(solution, equations, algebra); }));
  }
  return proofs;
}

std::vector<Proof> prove_shipped_solutions(const dsl::Equations& equations) {
  std::vector<dsl::Solution> solutions;
  for (const std::string& name : dsl::shipped_solutions()) {
    dsl::Solution solution = dsl::load_solution(name);
    const bool fits = std::ranges::all_of(solution.fields, [&](const auto& field) {
      const dsl::Equation* equation = equations.equation_of(field.first);
      return equation != nullptr && (equation->field.type.spin == field.second->type.spin ||
                                     dsl::is_literal_zero(field.second));
    });
    if (fits) {
      solutions.push_back(std::move(solution));
    }
  }
  std::vector<Proof> proofs = prove_solutions(solutions, equations);
  if (equations.hash != dsl::shipped_document("bondi.cone").hash) {
    std::ranges::for_each(proofs, excuse);
  }
  return proofs;
}

}  // namespace nullcone::codegen
