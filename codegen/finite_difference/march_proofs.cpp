#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "nullcone/codegen/finite_difference/discrete_system.hpp"
#include "nullcone/codegen/pipeline/backends.hpp"
#include "nullcone/codegen/proofs/exact/algebra.hpp"

namespace nullcone::codegen {

namespace {

constexpr int exact = std::numeric_limits<int>::max();
constexpr std::size_t most_printed_terms = 12;

std::string text_of(const ex& e) {
  ExactAlgebra algebra([](const ex& symbol) {
    const std::string name = name_of(symbol);
    return name.starts_with("step ") ? name.substr(name.find(' ') + 1) : name;
  });
  return algebra.atoms().text(algebra.expand(e), most_printed_terms);
}

int order_of(const dsl::Stencil& stencil) {
  const std::vector<ErrorTerm> error = leading_error(stencil);
  return error.empty() ? exact : error.front().weight.order();
}

std::string order_text(int order) {
  return order == exact ? "exact" : order < 1 ? "inconsistent" : fmt::format("of order {}", order);
}

/// The stencil's leading error when it acts on the field of `jet`, under its angular derivatives.
ex error_on(const dsl::Stencil& stencil, const Jet& jet, bool real) {
  ex sum = 0;
  for (const auto& [weight, derivative] : leading_error(stencil)) {
    std::string name = to_string(derivative, jet.field);
    for (int count = 0; count < jet.ethb + jet.eth; ++count) {
      name = fmt::format("{}({})", count < jet.ethb ? "ethb" : "eth", name);
    }
    sum += weight.value() * make_symbol(name, real);
  }
  return sum;
}

Proof prove_stencil(const dsl::Stencil& stencil) {
  const std::string claim = stencil.order ? fmt::format("to order {}", *stencil.order) : "exactly";
  const int found = order_of(stencil);
  const bool holds = found == stencil.order.value_or(exact);
  std::string detail = holds ? "" : fmt::format("it is {}", order_text(found));
  if (found != exact) {
    detail += fmt::format("{}leading error {}", holds ? "" : ", with ",
                          text_of(error_on(stencil, {"f"}, true)));
  }
  return {"stencil-" + kebab(stencil.name),
          fmt::format("{} approximates {} {}", stencil.name, to_string(stencil.approximates, "f"),
                      claim),
          stencil.claim.label(), holds ? Verdict::proved : Verdict::failed, detail};
}

/// The lowest order among the parts of a discrete equation, and the part that has it.
struct Weakest {
  int order = exact;
  std::string cause;

  void consider(int part_order, const std::string& part) {
    if (part_order < order) {
      *this = {part_order, part};
    }
  }
};

// The residual is a smooth function of its operands, so its Taylor series in the steps starts with
// the sum over the operands of its derivative by each, times that operand's own leading error.
Weakest weakest_part(const DiscreteSystem& system, const DiscreteEquation& equation,
                     const Cell& cell) {
  const dsl::FiniteDifferenceScheme& scheme = system.scheme();
  Weakest weakest;
  for (const Operand& operand : equation.residual.operands) {
    const dsl::Stencil& radial = *cell.stencils[operand.input].stencil;
    weakest.consider(order_of(radial), "the stencil " + radial.name);
    const int angular = operand.jet.eth + operand.jet.ethb;
    for (const dsl::Word& name : scheme.eth_stencils) {
      if (scheme.stencil(name).approximates.q <= angular) {
        weakest.consider(order_of(scheme.stencil(name)), "the stencil " + name.text);
      }
    }
    if (angular > 0) {
      weakest.consider(scheme.interpolation_order - angular, "the interpolation between patches");
    }
  }
  if (equation.evolved() && scheme.dissipation) {
    // It takes dq^k times a stencil from the field in each step.
    const dsl::Stencil& stencil = scheme.stencil(scheme.dissipation->stencil);
    weakest.consider(stencil.approximates.q - 1 + std::min(order_of(stencil), 0),
                     "the dissipation");
  }
  return weakest;
}

/// That of the radial stencils, inside the grid, in the terms that are linear in the fields.
ex linear_leading_error(const DiscreteSystem& system, const DiscreteEquation& equation, int order) {
  const ChainRule& chain = system.chain_rule();
  const DiscreteFormula& residual = equation.residual;
  GiNaC::exmap flat_space;
  for (const Operand& operand : residual.operands) {
    flat_space[operand.symbol] = flat_space[conj(operand.symbol)] = 0;
  }
  const auto factor = [&](const ex& symbol) {
    return substitute(chain.expanded(chain.coefficient(residual.value, symbol)), flat_space);
  };
  ex sum = 0;
  for (const Operand& operand : residual.operands) {
    const dsl::Stencil& stencil = *residual.cells.interior().stencils[operand.input].stencil;
    if (order_of(stencil) == order) {
      const bool real = is_real_symbol(operand.symbol);
      const ex error = error_on(stencil, operand.jet, real);
      sum +=
          factor(operand.symbol) * error + (real ? 0 : factor(conj(operand.symbol)) * conj(error));
    }
  }
  return sum;
}

std::string leading_error_text(const DiscreteSystem& system, const DiscreteEquation& equation,
                               int order) {
  try {
    return "leading radial error about flat space " +
           text_of(linear_leading_error(system, equation, order));
  } catch (const std::domain_error&) {
    return "it is singular where the fields vanish, so it has no linear error term to show";
  } catch (const Undecided&) {
    return "its leading error is too long to show";
  }
}

/// `general` has a varying R, and so every term. `simple` has a constant one, and prints shorter.
Proof prove_equation(const DiscreteSystem& general, const DiscreteSystem& simple,
                     std::size_t index) {
  const DiscreteEquation& equation = general.equations()[index];
  const Cells& cells = equation.residual.cells;
  const dsl::MarchRule& rule = *cells.interior().rule;
  const std::string& field = equation.field().name;
  Proof proof{
      "consistency-" + kebab(field),
      fmt::format("the discrete equation for {} is consistent to order {}", field, rule.order),
      rule.where.label()};
  const Weakest inside = weakest_part(general, equation, cells.interior());
  if (inside.order < rule.order) {
    proof.detail = fmt::format("it is {}, through {}", order_text(inside.order), inside.cause);
    return proof;
  }
  // An error in a fixed number of cells is multiplied by their width.
  for (const Cell& cell : cells.all) {
    const Weakest end = weakest_part(general, equation, cell);
    if (end.order < std::max(rule.order - 1, 1)) {
      proof.detail = fmt::format("near {} it is {}, through {}",
                                 cell.first_step < 0 ? "infinity" : "the worldtube",
                                 order_text(end.order), end.cause);
      return proof;
    }
  }
  proof.verdict = Verdict::proved;
  proof.detail = leading_error_text(simple, simple.equations()[index], inside.order);
  return proof;
}

}  // namespace

std::vector<Proof> prove_finite_difference_scheme(const Specs& specs, const CompactSystem& system) {
  const auto scheme = dsl::read_finite_difference_scheme(specs.scheme, specs.equations);
  std::vector<Proof> proofs;
  for (const dsl::Stencil& stencil : scheme.stencils) {
    proofs.push_back(prove_stencil(stencil));
  }
  const DiscreteSystem simple(specs.equations, system, scheme, Radius::constant);
  const DiscreteSystem general(specs.equations, system, scheme, Radius::varying);
  for (std::size_t index = 0; index < general.equations().size(); ++index) {
    proofs.push_back(prove_equation(general, simple, index));
  }
  return proofs;
}

}  // namespace nullcone::codegen
